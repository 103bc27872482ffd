"""Every property of a material, with what the case left out derived from what it gave. MPa and mm."""

from __future__ import annotations

import math
from dataclasses import dataclass

from fem.case.model import Concrete, Elastic, Frp, Material, Steel, Strand

STEEL_MODULUS = 200_000.0
IN_MEMBER = 0.5  # tensile strength in a member, restrained and shrunk, over that of a laboratory specimen


@dataclass(frozen=True)
class ConcreteProperties:
    fc: float
    ft: float
    E: float
    nu: float
    Gf: float
    Gc: float
    aggregate: float
    unit_weight: float
    crack_model: str

    @property
    def peak_strain(self) -> float:
        """At the peak in compression: EN 1992-1-1 table 3.1, but far enough past fc / E for the curve to bend."""
        return max(min(0.0007 * self.fc**0.31, 0.0028), 1.3 * self.fc / self.E)

    @property
    def interlock(self) -> tuple[float, float]:
        """The shear stress that a shut crack carries, and the width that halves it (Vecchio and Collins 1986)."""
        aggregate = self.aggregate * min(1, max(0, (70 - self.fc) / 10))  # strong paste breaks through the stones
        return 0.18 * math.sqrt(self.fc) / 0.31, 0.31 * (16 + aggregate) / 24

    @property
    def widest_band(self) -> float:
        """The crack band beyond which a cell stores more energy at cracking than its crack can release."""
        return 2 * self.E * self.Gf / self.ft**2


@dataclass(frozen=True)
class SteelProperties:
    fy: float
    E: float
    nu: float
    fu: float
    rupture_strain: float
    hardening: float
    unit_weight: float


@dataclass(frozen=True)
class StrandProperties:
    fu: float
    E: float
    fy: float
    rupture_strain: float


@dataclass(frozen=True)
class FrpProperties:
    E: float
    fu: float


@dataclass(frozen=True)
class ElasticProperties:
    E: float
    nu: float
    unit_weight: float


Properties = ConcreteProperties | SteelProperties | StrandProperties | FrpProperties | ElasticProperties


def tensile_strength(fc: float) -> float:
    """Mean tensile strength, fib Model Code 2010 eq. 5.1-3. Below 20 MPa the 8 MPa margin shrinks in proportion."""
    fck = max(fc - 8, 0.6 * fc)
    return 0.3 * fck ** (2 / 3) if fck <= 50 else 2.12 * math.log(1 + 0.1 * fc)


def concrete_properties(given: Concrete) -> ConcreteProperties:
    """E and Gf are fib Model Code 2010's, eq. 5.1-21 and 5.1-9. ft and Gc are calibrated, as the docs tell."""
    fc = given.fc
    fracture_energy = _either(given.Gf, 0.073 * fc**0.18)
    return ConcreteProperties(
        fc=fc,
        ft=_either(given.ft, IN_MEMBER * tensile_strength(fc)),
        E=_either(given.E, 21_500 * (fc / 10) ** (1 / 3)),
        nu=_either(given.nu, 0.2),
        Gf=fracture_energy,
        Gc=_either(given.Gc, 16.0 * math.sqrt(fc)),
        aggregate=_either(given.aggregate, 16.0),
        unit_weight=_either(given.unit_weight, 24.0),
        crack_model=given.crack_model,
    )


def steel_properties(given: Steel) -> SteelProperties:
    """Left to itself, steel reaches 1.15 fy at a strain of 0.10, where it breaks."""
    modulus = _either(given.E, STEEL_MODULUS)
    rupture = _either(given.rupture_strain, 0.10)
    plastic_range = max(rupture - given.fy / modulus, 1e-6)
    hardening = _either(
        given.hardening, min((_either(given.fu, 1.15 * given.fy) - given.fy) / plastic_range, modulus / 2)
    )
    return SteelProperties(
        fy=given.fy,
        E=modulus,
        nu=_either(given.nu, 0.3),
        fu=_either(given.fu, given.fy + hardening * plastic_range),
        rupture_strain=rupture,
        hardening=hardening,
        unit_weight=_either(given.unit_weight, 77.0),
    )


def strand_properties(given: Strand) -> StrandProperties:
    """Low-relaxation strand: 0.9 fu at 1 % strain (ASTM A416)."""
    return StrandProperties(
        fu=given.fu,
        E=_either(given.E, 195_000.0),
        fy=_either(given.fy, 0.9 * given.fu),
        rupture_strain=_either(given.rupture_strain, 0.05),
    )


def properties(given: Material) -> Properties:
    """The values that the analysis uses. A field that is None in `given` took its default."""
    match given:
        case Concrete():
            return concrete_properties(given)
        case Steel():
            return steel_properties(given)
        case Strand():
            return strand_properties(given)
        case Frp():
            return FrpProperties(given.E, given.fu)
        case Elastic():
            return ElasticProperties(given.E, _either(given.nu, 0.2), _either(given.unit_weight, 24.0))


def _either(value: float | None, default: float) -> float:
    return default if value is None else value
