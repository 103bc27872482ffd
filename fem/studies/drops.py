"""Strength that a run regained after a drop in load, which a member under a real load may never reach."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from fem.case.model import Case
from fem.design.scope import action_of
from fem.findings import Finding
from fem.solve.findings import DROP
from fem.studies.held import held_loads

_UNCHANGING = ("load", "loads", "self_weight", "wait", "temperature", "fatigue", "corrode")  # they mend nothing


def load_at_drop(case: Case, findings: Sequence[Finding], peak_kN: float) -> float | None:
    """The size of the last stage's load at the drop; 0 if that came under a load that is held.

    A drop before the last repair or strengthening is damage to another member, and does not count.
    """
    since = itertools.takewhile(lambda stage: action_of(stage) in _UNCHANGING, reversed(case.stages))
    moved = {stage.name: set(stage.moved_loads) for stage in since}
    loads = []
    for drop in DROP.among(findings):
        names, load = moved.get(drop.place.stage or "", set()), drop.values["load"]
        if drop.place.stage != case.stages[-1].name and names & held_loads(case).keys():
            loads.append(0.0)
        elif names and names <= set(case.stages[-1].moved_loads) and load * peak_kN > 0:
            loads.append(min(abs(load), abs(peak_kN)))
    return min(loads, default=None)
