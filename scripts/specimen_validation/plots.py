"""The pictures of the validation page."""

from __future__ import annotations

import math
from pathlib import Path

from matplotlib.figure import Figure

from fem.view.style import ACCENT, ALARM, INK, MUTED, SERIES, styled
from fem.view.wording import mode_name
from specimen_validation.tables import SeriesRow, SpecimenRow

_MARKERS = {"flexure": "o", "frp_rupture": "D", "end_debonding": "^"}


@styled()
def curves(rows: list[SpecimenRow], path: Path) -> None:
    rows = [row for row in rows if row.predicted_kN is not None]
    across = min(len(rows), 3 if len(rows) <= 9 else 4)
    down = math.ceil(len(rows) / across)
    figure = Figure(figsize=(9, 2.2 * down + 0.6), layout="constrained")
    for index, row in enumerate(rows):
        axes, curve = figure.add_subplot(down, across, index + 1), row.result.curve
        axes.plot([0, *curve.deflection_mm], [0, *curve.load_kN], color=ACCENT, label="analysis")
        if row.specimen.test_kN:
            axes.axhline(row.specimen.test_kN, color=INK, linestyle="--", linewidth=1, label="peak of the test")
        axes.set_title(f"{row.label}\n{row.outcome}", fontsize=9, color=ALARM if row.flawed else INK)
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    figure.supxlabel("Deflection, mm", fontsize=9)
    figure.supylabel("Total load, kN", fontsize=9)
    _save(figure, path)


@styled()
def series(rows: list[SeriesRow], path: Path) -> None:
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    spans = sorted({row.span for row in rows})
    for axes, span in zip(figure.subplots(1, len(spans), sharey=True), spans, strict=True):
        own = [row for row in rows if row.span == span]
        ours = [(row.end_mm, row.run.peak_load_kN, row.run.failure_mode) for row in own]
        theirs = [(row.end_mm, row.source_kN, row.source_mode) for row in own]
        for points, colour, name in ((ours, ACCENT, "analysis"), (theirs, SERIES[1], "VecTor2")):
            axes.plot(*list(zip(*points, strict=True))[:2], color=colour, label=name)
            for end, load, mode in points:
                axes.plot(end, load, _MARKERS.get(mode, "s"), color=colour)
                axes.plot(
                    [], [], _MARKERS.get(mode, "s"), color=MUTED, label=mode_name(mode) if mode in _MARKERS else "other"
                )
        axes.set(title=f"Span {span} mm", xlabel="From the support to the laminate's end, mm")
    figure.axes[0].set(ylabel="Peak load, kN", ylim=(0, 1.08 * figure.axes[0].get_ylim()[1]))
    _save(figure, path)


def _save(figure: Figure, path: Path) -> None:
    legend = {
        label: handle for axes in figure.axes for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if len(legend) > 1:
        labels = sorted(legend, key=lambda label: legend[label].get_marker() != "None")  # lines, then markers
        figure.legend([legend[label] for label in labels], labels, loc="outside upper right", ncols=len(legend))
    figure.savefig(path, dpi=110, metadata={"Software": None})
