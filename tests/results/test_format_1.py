"""`format-1` was saved by release 0.1.0, and `format-1-life` by 0.2.0. Later releases must open them as they are.

The numbers are those releases' own output: they show that the files are read, not that the mechanics are right.
"""

import json
import shutil
from pathlib import Path

import pytest

import fem

SAVED = Path(__file__).parent / "format-1"


def test_a_result_of_format_1_opens():
    result = fem.load_result(SAVED)
    assert (result.status, result.failure_mode) == ("completed", None)
    assert (result.peak_load_kN, result.deflection_at_peak_mm) == pytest.approx((20.416707, 0.25))
    assert result.curve.stage.tolist() == ["preload", "bond", "test", "test"]
    assert result.curve.gauges["plate_stress"][-1] == pytest.approx(67.178488)
    assert result.outcome.stages[0].reactions_kN["right"] == pytest.approx([0, 5])
    assert (result.case.materials["concrete"].fc, result.case.laminates[0].width) == (30, 50)
    assert result.geometry.cells.shape == (26, 4)

    first, last = result.frame(1), result.frame(4)
    assert list(first.lines) == ["bottom"]
    assert last.lines["plate"].stress.max() == pytest.approx(75.97798)
    assert last.crack_width.max() == pytest.approx(0.02695863)
    assert last.gap_opening["notch"] == pytest.approx([0.15613423])


def test_a_result_of_format_1_can_be_saved_again_and_reported(tmp_path):
    fem.load_result(SAVED).save(tmp_path / "copy")
    page = fem.write_report(fem.load_result(tmp_path / "copy"), tmp_path / "page.html").read_text(encoding="utf-8")
    assert "Small plated beam" in page
    assert "20.4 kN" in page


def test_a_result_with_the_keys_of_a_life_in_service_opens_and_is_reported(tmp_path):
    result = fem.load_result(SAVED.with_name("format-1-life"))
    assert result.case == fem.load_case(SAVED.parents[1] / "case" / "format-1" / "propped-life.toml")
    first, *_, last = result.outcome.stages
    assert (first.loads_kN, first.load_factor, last.days) == ({"dead": 9.6, "axle": 0.0}, 1.0, 365.0)
    assert result.summary["stages"][-1]["fatigue"]["bottom"]["stress_range_MPa"] == pytest.approx(2.2937227)
    assert result.findings[0].kind == "case.bond_stays_perfect"
    assert result.frame(8).lines["bottom"].stress.max() == pytest.approx(8.176874)

    result.save(tmp_path / "copy")
    page = fem.write_report(fem.load_result(tmp_path / "copy"), tmp_path / "page.html").read_text(encoding="utf-8")
    assert "Propped beam in service" in page


def edited(tmp_path, edit):
    """A copy of the saved result, with its summary changed."""
    folder = shutil.copytree(SAVED, tmp_path / "edited")
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    edit(summary)
    (folder / "summary.json").write_text(json.dumps(summary), encoding="utf-8")
    return folder


def test_warnings_that_were_saved_as_text_are_still_shown(tmp_path):
    saved = json.loads((SAVED / "summary.json").read_text(encoding="utf-8"))["warnings"]
    fem.load_result(SAVED).save(tmp_path / "copy")
    for result in (fem.load_result(SAVED), fem.load_result(tmp_path / "copy")):
        assert result.summary["warnings"] == [finding.sentence() for finding in result.findings] == saved != []


def test_warnings_that_were_saved_as_text_are_shown_in_us_units(tmp_path):
    saved = ["'5 mm {bar}' slid 25.40 mm at 10 to 20 kN.", "mesh.size: 254 mm is too coarse"]
    findings = fem.load_result(edited(tmp_path, lambda summary: summary.update(warnings=saved))).findings
    assert [finding.sentence() for finding in findings] == saved
    assert [finding.sentence("us") for finding in findings] == [
        "'5 mm {bar}' slid 1.00 in at 2.25 to 4.50 kip.",
        saved[1],
    ]


def test_a_finding_of_a_later_release_is_shown_and_a_damaged_one_is_refused(tmp_path):
    later = {"kind": "later.creep", "wording": "It crept {by}.", "values": {"by": 25.4}, "units": {"by": "mm"}}
    result = fem.load_result(edited(tmp_path / "a", lambda summary: summary.update(findings=[later])))
    assert "It crept 1.00 in." in str(fem.view.compare([result], units="us"))
    with pytest.raises(fem.InputError, match="cannot be read"):
        fem.load_result(edited(tmp_path / "b", lambda summary: summary.update(findings=[{"kind": "x"}])))


def test_a_result_opens_although_its_case_would_now_be_refused(tmp_path):
    folder = edited(tmp_path, lambda summary: summary["case"]["materials"]["concrete"].update(nu=0.7))
    result = fem.load_result(folder)
    assert result.case.materials["concrete"].nu == 0.7
    with pytest.raises(fem.InputError, match="nu"):
        fem.with_values(result.case, {"title": "again"})


def test_a_result_whose_material_is_absent_is_drawn_and_reported(tmp_path):
    def rename(summary):
        name = summary["case"]["laminates"][0]["material"]
        summary["case"]["materials"][name] = {"type": "basalt_grid", "E": 90000, "weave": 12.5}

    page = fem.write_report(fem.load_result(edited(tmp_path, rename)), tmp_path / "a.html").read_text(encoding="utf-8")
    assert "<i>weave</i> <b>12.5</b>" in page
    assert "20.4 kN" in page
    assert "Stress along plate" in page
