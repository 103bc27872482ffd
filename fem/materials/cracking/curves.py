"""Concrete along one axis and in shear across a crack. docs/theory/concrete.md gives the equations and their sources.

Throughout, `concrete` is the record of a concrete's constants, `cell` that of a cell and its surroundings, and `axis`
the history of one axis of one integration point. A tangent here is that of the iteration matrix: never negative, and
blended with a little of the secant.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from fem.compiled import kernel_part
from fem.materials.law import SECANT_SHARE, Record

LINEAR_LIMIT = 0.4  # of the strength in compression
CRUSHED_RESIDUAL = 0.1  # of the strength
CRUSH_SET = 0.7  # the share of inelastic shortening that stays on unloading
CRACK_SET = 0.3  # the share of a crack's opening that stays on unloading; a small pressure closes that too
BROKEN_RESIDUAL = 0.05  # of the strength, beside the widest cracks
MOST_CRUSHED_CELLS = 10  # over which crushing is taken to spread, so that a single row keeps a part of its energy

Response = tuple[float, float, float]  # stress, tangent and crack strain


class Setting(NamedTuple):
    """What the law along one axis needs to know of the point's other axis and of its surroundings."""

    cell_width: float  # along the axis
    bearing: float  # the gain of strength next to a plate
    along_hoops: float  # 1 if the axis is the one that hoops confine, and 0 from 45 degrees off it
    lateral_stress: float
    lateral_crack: float  # the crack strain on the other axis
    lateral_width: float  # of the cracks alongside


class Strength(NamedTuple):
    """The curve in compression along one axis, as the other axis and the surroundings have changed it."""

    factor: float  # on fc, and on the strains up to the peak
    stretch: float  # a further factor on the strain at the peak
    fall: float  # one over the strain from the peak to no stress
    sound_peak: float  # the strain at the peak, were the concrete not cracked


@kernel_part
def uniaxial(concrete: Record, cell: Record, axis: Record, strain: float, setting: Setting, commit: bool) -> Response:
    crack_set = CRACK_SET * axis.widest
    free_strain = strain + axis.set - crack_set  # counted from the shape that is free of stress
    if free_strain >= 0:
        return _tension(concrete, cell, axis, free_strain, crack_set, crack_band(cell, setting.cell_width), commit)
    strength = _strength(concrete, cell, setting)
    unloading = concrete.E
    if axis.shortest > 0:
        reached = _compression_envelope(concrete, axis.shortest, strength)[0]
        unloading = min(reached / (axis.shortest - axis.set), concrete.E)
    closing_pressure = min(cell.ft, CRUSHED_RESIDUAL * concrete.fc * strength.factor)
    closing_strain = crack_set + closing_pressure / unloading
    if crack_set > 0 and -free_strain < closing_strain:  # the concrete and what is left of the crack act in series
        slope = closing_pressure / closing_strain
        return slope * free_strain, slope, crack_set * (1 + slope * free_strain / closing_pressure)
    return _compression(concrete, axis, -strain, unloading, strength, commit)


@kernel_part
def crack_band(cell: Record, cell_width: float) -> float:
    """The width that one crack fills."""
    return max(cell_width, cell.least_band)


@kernel_part
def _tension(
    concrete: Record, cell: Record, axis: Record, free_strain: float, crack_set: float, band: float, commit: bool
) -> Response:
    stretch = free_strain + crack_set
    if stretch < axis.stretch:
        slope = axis.strength / (axis.stretch - crack_set)
        return slope * free_strain, slope, stretch - slope * free_strain * concrete.compliance
    cracking_strain = cell.ft * concrete.compliance
    if stretch <= cracking_strain:
        return concrete.E * stretch, concrete.E, 0.0
    # The band may have changed, so softening goes on from where it stood.
    start, strength = (axis.stretch, axis.strength) if axis.stretch > 0 else (cracking_strain, cell.ft)
    decay = max(cell.Gf / (band * cell.ft) - cracking_strain / 2, cracking_strain / 20)
    stress = max(strength * math.exp(max((start - stretch) / decay, -30.0)), 1e-13)
    crack_strain = stretch - stress * concrete.compliance
    if commit:
        axis.stretch = stretch
        axis.strength = stress
        axis.widest = crack_strain
    return stress, SECANT_SHARE * stress / free_strain, crack_strain


@kernel_part
def _compression(
    concrete: Record, axis: Record, shortening: float, unloading: float, strength: Strength, commit: bool
) -> Response:
    if shortening < axis.shortest:
        return unloading * (axis.set - shortening), unloading, 0.0
    pressure, slope = _compression_envelope(concrete, shortening, strength)
    if pressure > concrete.E * (shortening - axis.set):  # the envelope has risen since the point last lay on it
        return concrete.E * (axis.set - shortening), concrete.E, 0.0
    secant = pressure / (shortening - axis.set)
    if commit and shortening > concrete.linear_strain * strength.factor:
        axis.shortest = shortening
        axis.crushed = shortening / strength.sound_peak
        axis.set = max(axis.set, CRUSH_SET * (shortening - pressure * concrete.compliance))
    return -pressure, (1 - SECANT_SHARE) * max(slope, 0.0) + SECANT_SHARE * secant, 0.0


@kernel_part
def _compression_envelope(concrete: Record, shortening: float, strength: Strength) -> tuple[float, float]:
    """Pressure and its slope on first loading."""
    linear_strain = concrete.linear_strain * strength.factor
    if shortening <= linear_strain:
        return concrete.E * shortening, concrete.E
    peak = strength.factor * concrete.fc
    peak_strain = concrete.peak_strain * strength.factor * strength.stretch
    if shortening <= peak_strain:
        k = concrete.E * (peak_strain - linear_strain) / ((1 - LINEAR_LIMIT) * peak)
        x = (shortening - linear_strain) / (peak_strain - linear_strain)
        inverse = 1 / (1 + (k - 2) * x)
        rise = (k - x) * x * inverse
        slope = concrete.E / k * (k - 2 * x - rise * (k - 2)) * inverse
        return peak * (LINEAR_LIMIT + (1 - LINEAR_LIMIT) * rise), slope
    x = (shortening - peak_strain) * strength.fall
    if 1 - x * x <= CRUSHED_RESIDUAL:
        return peak * CRUSHED_RESIDUAL, 0.0
    return peak * (1 - x * x), -2 * peak * x * strength.fall


@kernel_part
def _strength(concrete: Record, cell: Record, setting: Setting) -> Strength:
    """Pressure from the side and hoops raise the strength. Cracks alongside lower it."""
    x = min(max(-setting.lateral_stress / concrete.fc, 0.0), 1.0)
    hoops = setting.along_hoops
    gain = max(setting.bearing * (1 + 0.92 * x - 0.76 * x * x), 1 + hoops * cell.hoop_strength)
    stretch = max((1 + hoops * cell.hoop_strain) / gain, 1.0)
    band = min(max(setting.cell_width, cell.crushing_band), MOST_CRUSHED_CELLS * setting.cell_width)
    fall = band * concrete.fc / (1.5 * concrete.Gc * (1 + hoops * cell.hoop_energy))
    sound_share = concrete.softening_strain / (concrete.softening_strain + setting.lateral_crack)
    cracked = concrete.cracked_strength + (1 - concrete.cracked_strength) * sound_share
    whole_share = cell.breaking_width**2 / (cell.breaking_width**2 + setting.lateral_width**2)
    broken = BROKEN_RESIDUAL + (1 - BROKEN_RESIDUAL) * whole_share
    return Strength(gain * cracked * broken, stretch, fall, gain * stretch * concrete.peak_strain)


@kernel_part
def crack_compliance(axis: Record, crack_strain: float, stress: float) -> float:
    """Crack strain over stress, at the crack's widest."""
    return max(crack_strain, axis.widest) / max(stress if crack_strain > axis.widest else axis.strength, 1e-9)


@kernel_part
def crack_shear(concrete: Record, shear_strain: float, width: float, compliance: float) -> tuple[float, float]:
    """Shear stress across a crack of this width and secant compliance, and its tangent."""
    modulus = concrete.G * concrete.shear_retention / (concrete.shear_retention + concrete.G * compliance)
    limit = concrete.interlock * concrete.roughness / (concrete.roughness + width)
    retained = 1 / math.sqrt(1 + (modulus * shear_strain / limit) ** 2)
    secant = modulus * retained
    return secant * shear_strain, secant * ((1 - SECANT_SHARE) * retained * retained + SECANT_SHARE)
