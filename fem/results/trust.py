"""How far to trust a result: the error measured on like tests, and where the case departs from them.

The measurements are in trust.json, which scripts/validate_tables.py writes.
"""

from __future__ import annotations

import functools
import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fem.case.model import Case
from fem.results.departures import changed_defaults, untested_features, untested_shapes
from fem.results.traits import QUANTITIES, Traits, concretes, traits_of

MEASUREMENTS = Path(__file__).with_suffix(".json")
UNSAFE_RATIO = 0.75
SLENDER_FROM, DEEP_UP_TO = 2.4, 2.5  # a/d; the two tables overlap
RANGE_MARGIN = 0.02


@dataclass(frozen=True)
class Trust:
    """Test over prediction, for published tests of this kind of member and failure."""

    statement: str
    group: str | None = None
    tests: int | None = None
    mean: float | None = None
    cov: float | None = None
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Group:
    """A table of published tests."""

    members: str
    modes: tuple[str, ...]  # the names that an analysis may give to the way in which these members failed
    quantities: tuple[str, ...]  # those that the table reports


_BEAM = ("depth", "slenderness", "fc")
GROUPS = {
    "slender_beams": Group("slender beams without stirrups that failed in shear", ("shear",), (*_BEAM, "steel_ratio")),
    "deep_beams": Group(
        "deep and short beams that failed in shear",
        ("shear", "crushing", "bearing"),
        (*_BEAM, "steel_ratio", "stirrup_ratio"),
    ),
    "frp_flexure": Group(
        "beams whose soffit FRP debonded at a crack or ruptured",
        ("ic_debonding", "frp_rupture"),
        (*_BEAM, "steel_ratio", "laminate_stiffness"),
    ),
    "frp_shear": Group(
        "beams with FRP wraps that failed in shear",
        ("shear", "wrap_debonding", "frp_rupture"),
        (*_BEAM, "stirrup_ratio", "wrap_stiffness"),
    ),
    "frp_bond": Group(
        "FRP pulled off a concrete block",
        ("ic_debonding", "end_debonding", "anchorage"),
        ("fc", "laminate_stiffness", "bonded_length"),
    ),
}
_MODE_NAMES = {"ic_debonding": "debonding at a crack", "frp_rupture": "FRP rupture"}
_SPECIMENS = "the few specimens of docs/validation/specimens.md"


def assess(case: Case, failure_mode: str | None) -> Trust:
    if not concretes(case):
        return Trust(
            "The error has not been measured against tests for members without concrete. The evidence is agreement "
            "with closed-form solutions; buckling out of the plane, fatigue and connections are not modelled."
        )
    traits = traits_of(case)
    name, figures = _evidence(traits, failure_mode) if traits else (None, None)
    features = untested_features(case)
    departures = list(changed_defaults(case))
    if traits and name:
        features += untested_shapes(case, traits, flanges_tested=name == "frp_flexure")
        departures += _outside_ranges(name, traits)
    if features:
        departures.insert(0, f"No table of tests covers {', '.join(features)}; at most {_SPECIMENS} do.")
    warnings = list(departures)
    if failure_mode == "flexure":
        warnings.append("The deflection at a ductile failure is overestimated; do not take rotation capacity from it.")
    if not (traits and name and figures and failure_mode):
        return Trust(_unmeasured(traits, failure_mode), warnings=warnings)
    statement = _measured(name, figures, failure_mode)
    if departures:
        statement += " This case departs from those tests, so its error may be greater."
    warnings += _unsafe_ranges(name, traits)
    return Trust(statement, name, figures["tests"], figures["mean"], figures["cov"], warnings)


def mode_words(mode: str) -> str:
    return _MODE_NAMES.get(mode, mode.replace("_", " "))


@functools.cache
def _tables() -> dict[str, Any]:
    return dict(json.loads(MEASUREMENTS.read_text(encoding="utf-8")))


def _like_groups(traits: Traits) -> Iterator[str]:
    """The tables whose members are like this one, the most telling first."""
    values = traits.values
    if values.get("laminate_stiffness"):
        yield "frp_bond" if traits.form == "pull" else "frp_flexure"
    if traits.form == "pull":
        return
    if "wrap_stiffness" in values:
        yield "frp_shear"
    elif "laminate_stiffness" in values:
        return  # a laminate's end can start a shear failure that plain beams do not have
    elif values["slenderness"] >= SLENDER_FROM and not values["stirrup_ratio"]:
        yield "slender_beams"
    elif values["slenderness"] <= DEEP_UP_TO * (1 + RANGE_MARGIN):
        yield "deep_beams"


def _evidence(traits: Traits, mode: str | None) -> tuple[str | None, dict[str, Any] | None]:
    """The table that speaks for this member and failure, with its figures for that failure if it has enough."""
    names = [name for name in _like_groups(traits) if name in _tables()]
    if mode is None:
        return next(iter(names), None), None
    for name in names:
        if mode in GROUPS[name].modes:
            return name, _tables()[name]["modes"].get(mode, _tables()[name]["all"])
    for name in names:
        # Tests that were chosen for not failing at the laminate's end say nothing of those that do.
        if mode in _tables()[name]["modes"] and (name, mode) != ("frp_flexure", "end_debonding"):
            return name, _tables()[name]["modes"][mode]
    return None, None


def _measured(name: str, figures: dict[str, Any], mode: str) -> str:
    chosen = f" (those for which the analysis predicted {mode_words(mode)})" if mode in _tables()[name]["modes"] else ""
    return (
        f"In {figures['tests']} published tests of {GROUPS[name].members}{chosen}, the tested strength averaged "
        f"{figures['mean']:.2f} times the predicted one, with a scatter (CoV) of {_percent(figures['cov'])}; "
        f"{_percent(figures['unsafe'])} of them fell below {UNSAFE_RATIO} of the prediction."
    )


def _unmeasured(traits: Traits | None, mode: str | None) -> str:
    if mode is None:
        return (
            "This run names no failure, and only the error of failure loads has been measured against tables of "
            f"tests. For deflections, strains and cracks the evidence is {_SPECIMENS}."
        )
    if traits is None:
        what, evidence = "this kind of member (the tables hold simply supported reinforced beams and pull tests)", ""
    elif mode in ("flexure", "crushing"):
        what, evidence = f"{mode} in such a member", "agreement with section analysis, and "
    elif mode == "shear" and traits.values.get("stirrup_ratio") and "laminate_stiffness" not in traits.values:
        what, evidence = "shear in slender beams with stirrups", "the table of shorter beams with stirrups, and "
    else:
        what, evidence = f"{mode_words(mode)} in such a member", ""
    return f"The error has not been measured for {what}. The evidence is {evidence}at most {_SPECIMENS}."


def _outside_ranges(name: str, traits: Traits) -> Iterator[str]:
    for key, (low, high) in _tables()[name]["ranges"].items():
        value, quantity = traits.values[key], QUANTITIES[key]
        if not low * (1 - RANGE_MARGIN) <= value <= high * (1 + RANGE_MARGIN):
            yield (
                f"The {quantity.name}, {quantity.shown(value)}, is outside the validated range, "
                f"{quantity.shown(low, high)}."
            )


def _unsafe_ranges(name: str, traits: Traits) -> list[str]:
    """A warning of the worst range, among those that hold this case, in which predictions often ran high."""
    held = [
        part for part in _tables()[name]["unsafe"] if part["low"] <= traits.values[part["quantity"]] <= part["high"]
    ]
    if not held:
        return []
    worst = min(held, key=lambda part: part["mean"])
    quantity = QUANTITIES[worst["quantity"]]
    return [
        f"The prediction may well be too high: {worst['tests']} such tests with {quantity.name} of "
        f"{quantity.shown(worst['low'], worst['high'])} averaged {worst['mean']:.2f} of it, and "
        f"{_percent(worst['unsafe'])} fell below {UNSAFE_RATIO} of it."
    ]


def _percent(share: float) -> str:
    return "under 1 %" if 0 < share < 0.01 else f"{100 * share:.0f} %"
