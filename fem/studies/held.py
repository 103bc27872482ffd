"""The loads that stay on the member while the last stage moves its own."""

from __future__ import annotations

import itertools
from typing import Any

from fem.case.model import Case, Stage
from fem.case.writer import case_to_dict
from fem.errors import InputError
from fem.studies.variables import number_at


def held_loads(case: Case) -> dict[str, Stage]:
    """Each other load that is not taken off again, and the stage that last moved it."""
    latest = {stage.load: stage for stage in case.stages if stage.load and stage.load != case.stages[-1].load}
    return {name: stage for name, stage in latest.items() if stage.to_force != 0}


def held_names(case: Case) -> list[str]:
    """All that `multiplied` acts on. Raises InputError for a load whose force the case does not state."""
    for name, stage in held_loads(case).items():
        if stage.to_force is None:
            raise InputError(
                f"stages.{stage.name}: leaves '{name}' on the member, and the safety factors must multiply its force; "
                "end this stage with to_force, or take the load off again with to_force = 0"
            )
    return ["self-weight"] * _has_weight(case) + list(held_loads(case))


def multiplied(case: Case, factor: float) -> dict[str, Any]:
    """The changes that multiply what is held.

    Loads move in new stages just before the last, so that damage, bonding and jacking happen under the real ones.
    No stage can add to the self-weight, so that is multiplied from the start.
    """
    *history, last = case_to_dict(case)["stages"]
    taken = {stage.name for stage in case.stages}
    names = (name for number in itertools.count(1) if (name := f"factored-{number}") not in taken)
    added = [
        {"name": next(names), "load": load, "to_force": f"{factor * (stage.to_force or 0):.12g} kN"}
        for load, stage in held_loads(case).items()
    ]
    weights = {f"materials.{region.material}.unit_weight" for region in case.regions if _has_weight(case)}
    heavier = {key: f"{factor * number_at(case, key):.12g} kN/m3" for key in sorted(weights)}
    return {"stages": [*history, *added, last], **heavier}


def _has_weight(case: Case) -> bool:
    return any(stage.self_weight for stage in case.stages)
