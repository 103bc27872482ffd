"""Concrete along one axis and in shear across a crack. docs/theory/concrete.md gives the equations and their sources.

Throughout, `m` is the record of a concrete's constants and `a` the history of one axis of one point.
"""

from __future__ import annotations

import math

from fem.compiled import kernel_part
from fem.materials.law import SECANT_SHARE, Record

LINEAR_LIMIT = 0.4  # of the strength in compression
CRUSHED_RESIDUAL = 0.1  # of the strength
CRUSH_SET = 0.7  # the share of inelastic shortening that stays on unloading
CRACK_SET = 0.3  # the share of a crack's opening that stays on unloading; a small pressure closes that too
SOFTENING_STRAIN = 0.0006  # the lateral crack strain that takes the strength half way down to its floor
BROKEN_RESIDUAL = 0.05  # of that strength, beside the widest cracks
SHEAR_MULTIPLE = 15.0  # a crack's stiffness in shear over its secant stiffness in tension


@kernel_part
def compression(m: Record, shortening: float, factor: float, band: float) -> tuple[float, float]:
    """Pressure and its slope on the envelope, whose strength and strains are scaled by `factor`."""
    if shortening <= m.linear * factor:
        return m.E * shortening, m.E
    if shortening <= m.peak * factor:
        x = (shortening / factor - m.linear) / (m.peak - m.linear)
        below = 1 / (1 + (m.plasticity - 2) * x)
        rise = (m.plasticity - x) * x * below
        slope = m.E / m.plasticity * (m.plasticity - 2 * x - rise * (m.plasticity - 2)) * below
        return factor * m.fc * (LINEAR_LIMIT + (1 - LINEAR_LIMIT) * rise), slope
    rate = band * m.fc / (1.5 * m.Gc)
    x = (shortening - factor * m.peak) * rate
    if 1 - x * x <= CRUSHED_RESIDUAL:
        return factor * m.fc * CRUSHED_RESIDUAL, 0.0
    return factor * m.fc * (1 - x * x), -2 * factor * m.fc * x * rate


@kernel_part
def axial(
    m: Record, a: Record, strain: float, band: float, cell: float, factor: float, commit: bool
) -> tuple[float, float, float]:
    """Stress, modulus for the iteration matrix, and crack strain. A crack fills `band`, and crushing the `cell`."""
    wedge = CRACK_SET * a.widest
    free = strain + a.set - wedge
    if free >= 0:
        stretch = free + wedge
        if stretch < a.stretch:
            slope = a.strength / (a.stretch - wedge)
            return slope * free, slope, stretch - slope * free * m.flexibility
        limit = m.ft * m.flexibility
        if stretch <= limit:
            return m.E * stretch, m.E, 0.0
        # The band may have changed, so softening goes on from where it stood.
        start, left = (a.stretch, a.strength) if a.stretch > 0 else (limit, m.ft)
        decay = max(m.Gf / (band * m.ft) - limit / 2, limit / 20)
        stress = max(left * math.exp(max((start - stretch) / decay, -30.0)), 1e-13)
        if commit:
            a.stretch, a.strength, a.widest, a.band = stretch, stress, stretch - stress * m.flexibility, band
        return stress, SECANT_SHARE * stress / free, stretch - stress * m.flexibility

    # The concrete and what is left of the crack act in series.
    shortening, sound = -strain, m.E
    if a.shortest > 0:
        sound = min(compression(m, a.shortest, factor, cell)[0] / (a.shortest - a.set), m.E)
    closing = min(m.ft, CRUSHED_RESIDUAL * m.fc * factor)
    if wedge > 0 and -free < wedge + closing / sound:
        slope = closing / (wedge + closing / sound)
        return slope * free, slope, wedge * (1 + slope * free / closing)
    if shortening < a.shortest:
        return sound * (a.set - shortening), sound, 0.0
    pressure, slope = compression(m, shortening, factor, cell)
    if pressure > m.E * (shortening - a.set):  # the envelope has risen since the point last lay on it
        return m.E * (a.set - shortening), m.E, 0.0
    secant = pressure / (shortening - a.set)
    if commit and shortening > m.linear * factor:
        a.shortest, a.set = shortening, max(a.set, CRUSH_SET * (shortening - pressure * m.flexibility))
    return -pressure, (1 - SECANT_SHARE) * max(slope, 0.0) + SECANT_SHARE * secant, 0.0


@kernel_part
def strength_factor(m: Record, bearing: float, lateral_stress: float, lateral_crack: float, band: float) -> float:
    """Strength in compression over fc: raised by pressure from the side, lowered by cracks alongside."""
    if lateral_stress < 0:
        x = min(-lateral_stress * m.weakness, 1.0)
        bearing *= 1 + 0.92 * x - 0.76 * x * x
    if lateral_crack <= 0:
        return bearing
    cracked = m.floor + (1 - m.floor) * SOFTENING_STRAIN / (SOFTENING_STRAIN + lateral_crack)
    broken = BROKEN_RESIDUAL + (1 - BROKEN_RESIDUAL) / (1 + (lateral_crack * band / m.breaking_width) ** 2)
    return bearing * cracked * broken


@kernel_part
def crack_shear(m: Record, shear: float, width: float, give: float) -> tuple[float, float]:
    """Stress across a crack whose secant flexibility is `give`, and its modulus for the iteration matrix."""
    modulus = m.G * SHEAR_MULTIPLE / (SHEAR_MULTIPLE + m.G * give)
    limit = m.interlock * m.roughness / (m.roughness + width)
    ease = 1 / math.sqrt(1 + (modulus * shear / limit) ** 2)
    return modulus * shear * ease, modulus * ease * ((1 - SECANT_SHARE) * ease * ease + SECANT_SHARE)
