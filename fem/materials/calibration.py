"""Every constant of the concrete and bond laws that was fitted to tests. `scripts/refit.py` fits them again."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

SHEAR = "slender_beams, deep_beams, frp_bar_shear"


def _fitted(value: float, unit: str, data: str, meaning: str) -> float:
    return field(default=value, metadata={"unit": unit, "data": data, "meaning": meaning})


@dataclass(frozen=True)
class Calibration:
    """H is the depth of the section at the point."""

    restraint: float = _fitted(0.35, "ft", SHEAR, "Tensile strength lost to bars that hold back shrinkage")
    energy_power: float = _fitted(0.75, "", SHEAR, "Gf falls as this power of the share of ft that is left")
    closest_cracks: float = _fitted(0.1, "H", SHEAR, "Least crack band where cracking is spread out")
    widest_spacing: float = _fitted(1.6, "H", SHEAR, "Spacing of cracks that no bar crosses")
    release_width: float = _fitted(0.6, "Gf / ft", "Gf of notched beams", "Width at which a lone crack half lets go")
    fixing_width: float = _fitted(0.38, "Gf / ft", SHEAR, "Crack width at which a crack stops turning")
    splitting_pressure: float = _fitted(0.03, "fc", SHEAR, "Pressure at which a fixed crack starts to turn again")
    two_way_steel: float = _fitted(0.002, "", "panels", "Ratio of steel across the main bars that lets cracks turn")
    interlock_share: float = _fitted(0.52, "", SHEAR, "Share of Vecchio and Collins's stress across a shut crack")
    roughness_share: float = _fitted(0.35, "", SHEAR, "Share of the crack width that halves their stress")
    shear_retention: float = _fitted(10.0, "", SHEAR, "A crack's stiffness in shear over that in tension")
    softening_strain: float = _fitted(0.0006, "", SHEAR, "Crack strain that takes fc half way to the cracked strength")
    breaking_width: float = _fitted(0.003, "H", SHEAR, "Crack width that halves the strength in compression")
    crushing_band: float = _fitted(0.28, "H", "curve_beams", "Length over which crushing spreads")
    bearing_gain: float = _fitted(0.25, "fc", SHEAR, "Gain of strength next to a plate")
    bond_energy: float = _fitted(0.225, "√ft N/mm", "frp_bond", "Fracture energy of the bond of a sheet")
    edge: float = _fitted(16.0, "mm", "frp_bond", "Concrete beside each edge of a sheet that comes away too")
    halving_opening: float = _fitted(0.04, "mm", "frp_flexure", "Opening within one cell that halves the bond")
    wrap_share: float = _fitted(0.45, "", "frp_shear", "Share of bond strength and of slip left to a wrap")


_in_use = [Calibration()]


def calibration() -> Calibration:
    return _in_use[-1]


@contextmanager
def trying(constants: Calibration) -> Iterator[None]:
    """Cases built within this block use other constants. It serves the refitting script alone."""
    _in_use.append(constants)
    try:
        yield
    finally:
        _in_use.pop()
