"""Strength that a run regained after a drop in load, which a member under a real load may never reach."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence

from fem.case.model import Case
from fem.studies.held import held_loads

# The solver tells a drop from a first crack, and says so only in this warning.
DROP_WARNING = re.compile(r"In stage '(?P<stage>.*)' the load dropped by over a tenth at (?P<load>\S+) kN")


def load_at_drop(case: Case, warnings: Sequence[str], peak_kN: float) -> float | None:
    """The size of the last stage's load at the drop; 0 if that came under a load that is held.

    A drop before the last repair or strengthening is damage to another member, and does not count.
    """
    since = itertools.takewhile(lambda stage: stage.load or stage.self_weight, reversed(case.stages))
    moved = {stage.name: stage.load for stage in since}
    loads = []
    for found in filter(None, map(DROP_WARNING.match, warnings)):
        name, load = moved.get(found["stage"]), float(found["load"])
        if name in held_loads(case):
            loads.append(0.0)
        elif name and name == case.stages[-1].load and load * peak_kN > 0:
            loads.append(min(abs(load), abs(peak_kN)))
    return min(loads, default=None)
