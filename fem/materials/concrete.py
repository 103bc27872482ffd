"""Concrete: its keys, their defaults, its curve for hand checks and its law."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal

import numpy as np

from fem.arrays import Floats
from fem.keys.problems import Problem
from fem.keys.table import Shortcut
from fem.keys.values import AnyCase, Quantity
from fem.materials.base import USUAL_AGE, Poisson, RegionMaterial, UnitWeight, Usual
from fem.materials.cells import Cells
from fem.materials.concrete_properties import ConcreteProperties, tensile_strength
from fem.materials.curve import Curve
from fem.materials.law import PlaneLaw

CYLINDER_OVER_CUBE = 0.8  # as in the strength classes of EN 206, C20/25 to C40/50, to within 3 %
CRUSHING_STRAIN = 0.0035  # in the hand checks

ConcreteStrength = Annotated[float, Quantity("MPa", (5, 300))]


class CubeStrength(Shortcut):
    replaces = ("fc",)

    fcu: ConcreteStrength
    """Mean cube strength in place of fc, MPa. Then fc = 0.8 fcu."""

    def plain_keys(self, others: dict[str, Any]) -> dict[str, Any]:
        return {"fc": f"{CYLINDER_OVER_CUBE * self.fcu:.15g} MPa"}


class Concrete(RegionMaterial):
    """Concrete that cracks and crushes. What is left out is derived from fc."""

    shortcut = CubeStrength
    strength_key = "fc"
    partial_factor = 1.5
    second_strengths: ClassVar = {"ft": 0.7}  # fib Model Code 2010 eq. 5.1-4
    followers_scatter = True
    cracks = True
    past_peak = "past peak compression"
    usual_expansion = 10e-6

    type: Annotated[Literal["concrete"], AnyCase] = "concrete"
    fc: ConcreteStrength
    """Mean cylinder strength, MPa."""
    ft: Annotated[float, Quantity("MPa", (0.01, 30))] | None = None
    """Direct tensile strength, MPa."""
    E: Annotated[float, Quantity("MPa", (1_000, 100_000))] | None = None
    """Modulus, MPa, as a test measures it: the secant up to 0.4 fc."""
    nu: Poisson | None = None
    """Poisson's ratio."""
    Gf: Annotated[float, Quantity("N/mm", (0.005, 20))] | None = None
    """Fracture energy in tension, N/mm."""
    Gc: Annotated[float, Quantity("N/mm", (1, 2_000))] | None = None
    """Crushing energy, N/mm."""
    aggregate: Annotated[float, Quantity("mm", (2, 200), least=0, most=500)] | None = None
    """Largest size of aggregate, mm."""
    unit_weight: UnitWeight | None = None
    """Weight per volume, kN/m3."""
    age: Annotated[float, Quantity("days", least=1, most=365_250)] | None = None
    """Days at the first stage, or at the stage that installs its region."""
    crack_model: Annotated[Literal["fixed", "rotating"], AnyCase] = "fixed"
    """Whether a crack keeps its direction or follows the principal strain."""

    def problems(self) -> Iterator[Problem]:
        if self.ft is not None and self.ft >= self.fc:
            yield Problem(("ft",), f"must be below fc, {self.fc:g} MPa")
        if self.E is not None and self.fc >= self.E / 10:
            yield Problem(("E",), f"is too low for fc = {self.fc:g} MPa; check the units of both")

    def usual_ranges(self) -> dict[str, Usual]:
        root = math.sqrt(self.fc)
        return {
            "fc": Usual(10, 150, "MPa"),
            "ft": Usual(0.1 * root, root, "MPa"),
            "E": Usual(2_000 * root, 9_000 * root, "MPa"),
            "Gf": Usual(0.02, 0.5, "N/mm"),
            "unit_weight": Usual(12, 40, "kN/m3"),
        }

    def defaults(self) -> dict[str, float]:
        """ft, E and Gf: fib Model Code 2010, eq. 5.1-3, 5.1-23 and 5.1-9. Gc: Nakamura and Higai (2001)."""
        return {
            "ft": tensile_strength(self.fc),
            "E": 21_500 * (self.fc / 10) ** (1 / 3) * min(0.8 + 0.2 * self.fc / 88, 1),
            "nu": 0.2,
            "Gf": 0.073 * self.fc**0.18,
            "Gc": 8.8 * math.sqrt(self.fc),
            "aggregate": 16.0,
            "unit_weight": 24.0,
            "age": USUAL_AGE,
        }

    @property
    def concrete(self) -> ConcreteProperties:
        values = self.values()
        return ConcreteProperties(**{key: values[key] for key in ConcreteProperties.__dataclass_fields__})

    @property
    def widest_band(self) -> float:
        return self.concrete.widest_band

    @property
    def characteristic_strength(self) -> float:
        """fib Model Code 2010 eq. 5.1-1."""
        return self.fc - 8

    def following(self, key: str, value: float) -> dict[str, float]:
        if key != "fc" or value <= 0:
            return {}
        old = self.defaults()
        new = self.model_copy(update={"fc": value}).defaults()
        return {other: new[other] / old[other] for other in ("ft", "E", "Gf", "Gc")}

    def curve(self) -> Curve:
        """EN 1992-1-1:2004 eq. 3.14 up to its peak, then level to a strain of 0.0035. No tension."""
        peak = self.concrete.peak_strain
        k = self.modulus * peak / self.fc

        def stress(strain: Floats) -> Floats:
            share = np.clip(-strain / peak, 0, 1)
            return -self.fc * share * (k - share) / (1 + (k - 2) * share)

        return Curve(stress, (-peak, 0.0), least=-max(CRUSHING_STRAIN, peak))

    def plane_law(self, cells: Cells) -> PlaneLaw:
        from fem.materials.cracking.smeared_crack import SmearedCrack

        return SmearedCrack(self.concrete, cells)
