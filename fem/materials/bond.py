"""Bond stress from slip: one law with damage, and its shape for each kind of interface. MPa and mm."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.compiled import kernel, kernel_part
from fem.materials.calibration import calibration
from fem.materials.concrete_properties import ConcreteProperties, tensile_strength
from fem.materials.law import BondLaw, Record, Records, records

NEVER = 1e9  # a slip that is not reached
LINEAR_SHARE = 0.02  # a power curve starts as a straight line up to this share of its peak slip
LEAST_PEEL_STIFFNESS = 0.02  # of the elastic one, in the iteration matrix only: a loose plate may soon bear again


class BondCurve(NamedTuple):
    """Rises as a power of slip, stays level, falls in a straight line, and ends on a residual."""

    peak: float
    peak_slip: float
    plateau_end: float = NEVER
    fall_end: float = 2 * NEVER
    residual: float = 0.0
    power: float = 1.0
    halving_opening: float = NEVER  # of the cracks that a cell smears under a sheet, at which half the bond is gone
    peel_strength: float = 0.0  # in tension across the interface
    peel_energy: float = NEVER

    @property
    def energy(self) -> float:
        """Fracture energy of a triangular curve, N/mm."""
        return self.peak * self.fall_end / 2


def sheet_on_concrete(concrete: ConcreteProperties, width: float, room: float, share: float = 1.0) -> BondCurve:
    """The bilinear law of Lu, Teng, Ye and Jiang (2005), for a sheet of this `width` on a face as wide as `room`.

    `share` scales both the stress and the slip.
    """
    fitted = calibration()
    spread = max(min(width + 2 * fitted.edge, room) / width, 1.0)  # the width that comes away, over the sheet's
    # Their constants go with their own tensile strength, 0.395 fcu^0.55. A measured one changes it in proportion.
    ft = 0.395 * (concrete.fc / 0.8) ** 0.55 * concrete.ft / tensile_strength(concrete.fc)
    peak = share * 1.5 * math.sqrt(spread) * ft
    energy = share**2 * fitted.bond_energy * spread * math.sqrt(ft)
    final_slip = 2 * energy / peak
    peak_slip = min(0.013 * peak, final_slip / 2)
    return BondCurve(
        peak,
        peak_slip,
        plateau_end=peak_slip,
        fall_end=final_slip,
        halving_opening=fitted.halving_opening,
        peel_strength=math.sqrt(spread) * concrete.ft,
        peel_energy=spread * concrete.Gf,
    )


def sheet_on_steel() -> BondCurve:
    """Where the substrate is not concrete the adhesive fails: typical values for a stiff epoxy, 1 mm thick."""
    return BondCurve(peak=18.0, peak_slip=0.02, plateau_end=0.02, fall_end=0.12, peel_strength=20.0, peel_energy=0.5)


def ribbed_bar(fc: float, diameter: float, cover: float, stirrups: bool) -> BondCurve:
    """fib Model Code 2010, table 6.1-1, good bond. Under five diameters of cover the concrete splits first."""
    pull_out, rib_gap = 2.5 * math.sqrt(fc), max(0.6 * diameter, 3.0)
    splitting = (8.0 if stirrups else 7.0) * (fc / 25) ** 0.25
    if cover >= 5 * diameter or splitting >= pull_out:
        return BondCurve(pull_out, 1.0, 2.0, rib_gap, 0.4 * pull_out, 0.4)
    slip = (splitting / pull_out) ** 2.5
    if stirrups:
        return BondCurve(splitting, slip, slip, 0.5 * rib_gap, 0.4 * splitting, 0.4)
    return BondCurve(splitting, slip, slip, 1.2 * slip, 0.0, 0.4)


def plain_bar(fc: float) -> BondCurve:
    """fib Model Code 2010, table 6.1-2: hot-rolled bar, good bond."""
    return BondCurve(0.3 * math.sqrt(fc), 0.1, power=0.5)


class Bond(BondLaw):
    """Unloads towards the origin, so slip that reverses finds the bond as weak as it was left.

    A plate can also lift off. Its `opening` then adds to the slip in one damage (Alfano and Crisfield 2001), and each
    response also fills `peel_stress` and `peel_modulus`.
    """

    def __init__(self, curves: list[BondCurve], cell_lengths: Floats | float = 0.0) -> None:
        """`cell_lengths` are those of the cells under the points, along the line."""
        count = len(curves)
        super().__init__(count)
        self._cell_lengths = cell_lengths
        given = dict(zip(BondCurve._fields, np.array(curves).T, strict=True))
        self.modulus = given["peak"] / given["peak_slip"] * LINEAR_SHARE ** (given["power"] - 1)
        opening_weight = given["fall_end"] * given["peel_strength"] / (2 * given["peel_energy"])
        peel_ratio = opening_weight * given["peel_strength"] / given["peak"]  # of the two elastic stiffnesses
        self.peel_stiffness = peel_ratio * self.modulus
        self.curves = records(count, **given, opening_weight=opening_weight, peel_ratio=peel_ratio)
        self.history = records(count, "slip", "loss")  # the greatest so far; the share lost to cracking
        self.committed = np.zeros(count)  # bond stress
        self.opening = np.zeros(count)
        self.peel_stress = np.zeros(count)
        self.peel_modulus = np.zeros(count)  # for the iteration matrix

    def respond(self, strain: Floats, commit: bool = False) -> Floats:
        _respond(
            self.curves, self.history, strain, self.opening, self.stress, self.tangent, self.peel_stress,
            self.peel_modulus, commit,
        )  # fmt: skip
        if commit:
            self.committed[:] = self.stress
        return self.stress

    def yield_ratio(self, strain: Floats) -> float:
        return float(np.max(np.abs(strain) / self.curves["peak_slip"]))

    def debonded(self) -> np.ndarray:
        """Which points have run through the whole falling branch."""
        return self.history["slip"] >= self.curves["fall_end"]

    def weaken(self, substrate_strain: Floats) -> None:
        """A cell hides the slip beside a crack by smearing its opening. That takes away part of the bond for good."""
        opening = np.maximum(substrate_strain, 0) * self._cell_lengths
        loss = 1 - 1 / (1 + opening / self.curves["halving_opening"])
        np.maximum(self.history["loss"], loss, out=self.history["loss"])


@kernel
def _respond(
    curves: Records, history: Records, slip: Floats, opening: Floats, stress: Floats, tangent: Floats,
    peel_stress: Floats, peel_modulus: Floats, commit: bool,
) -> None:  # fmt: skip
    for i in range(len(slip)):
        curve, point = curves[i], history[i]
        lift = curve.opening_weight * max(opening[i], 0.0)
        separation = math.sqrt(slip[i] * slip[i] + lift * lift)
        reached = max(separation, point.slip, LINEAR_SHARE * curve.peak_slip)
        value, slope = _envelope(curve, reached)
        secant = (1 - point.loss) * value / reached

        stress[i] = secant * slip[i]
        tangent[i] = secant
        if separation >= reached:
            tangent[i] += ((1 - point.loss) * slope - secant) * (slip[i] / separation) ** 2

        bearing = curve.peel_ratio * curve.peak / curve.peak_slip  # a plate that is pressed on bears in full
        peel_secant = curve.peel_ratio * secant if opening[i] > 0 else bearing
        peel_stress[i] = peel_secant * opening[i]
        peel_modulus[i] = max(peel_secant, LEAST_PEEL_STIFFNESS * bearing)
        if commit:
            point.slip = max(point.slip, separation)


@kernel_part
def _envelope(curve: Record, slip: float) -> tuple[float, float]:
    """The bond stress on first loading, and its slope."""
    if slip <= curve.peak_slip:
        share = slip / curve.peak_slip
        value = curve.peak * (share if curve.power == 1 else share**curve.power)
        return value, curve.power * value / slip
    if slip <= curve.plateau_end:
        return curve.peak, 0.0
    if slip < curve.fall_end:
        slope = (curve.residual - curve.peak) / (curve.fall_end - curve.plateau_end)
        return curve.peak + slope * (slip - curve.plateau_end), slope
    return curve.residual, 0.0
