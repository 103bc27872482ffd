"""The stress at one integration point of concrete, step by step. docs/theory/concrete.md gives the equations.

Throughout, `concrete` is the record of a concrete's constants, `cell` that of a cell and its surroundings, `point` the
history of the point, and `first` and `second` that of its two axes. The axes turn only when a step is committed. Within
a step a shear modulus stands in for the turning, which keeps the law smooth.
"""

from __future__ import annotations

import math

import numpy as np

from fem.arrays import Floats
from fem.compiled import kernel, kernel_part
from fem.materials.cracking.curves import Setting, crack_band, crack_compliance, crack_shear, uniaxial
from fem.materials.cracking.spacing import cell_width, crack_width
from fem.materials.law import COMMIT, STIFFNESS, Record, Records

LEAST_MODULUS = 1e-4  # of E, in the iteration matrix only


@kernel
def respond(
    constants: Records, cells: Records, points: Records, axes: Records, strain: Floats, stress: Floats, moduli: Floats,
    task: int, start: int, stop: int,
) -> None:  # fmt: skip
    concrete = constants[0]
    commit = task == COMMIT
    shift = np.uint64(math.log2(concrete.per_cell) + 0.5)  # from the number of a point to that of its cell
    for i in range(np.uint64(start), np.uint64(stop)):
        cell = cells[i >> shift]
        point, first, second = points[i], axes[2 * i], axes[2 * i + 1]

        # Mohr's circle of strain.
        mean = (strain[i, 0] + strain[i, 1]) / 2
        half_difference = (strain[i, 0] - strain[i, 1]) / 2
        shear_xy = strain[i, 2]
        cos, sin = point.cos, point.sin
        if point.has_axes == 0:
            radius = math.sqrt(half_difference * half_difference + shear_xy * shear_xy / 4)
            if _is_elastic(concrete, cell, mean, radius):
                _elastic(concrete, mean, half_difference, shear_xy, stress, moduli, i, task)
                continue
            if radius > 1e-14:
                cos, sin = _half_angle(half_difference / radius, shear_xy / 2 / radius)

        # Axes.
        deviator, shear_strain = _on_axes(half_difference, shear_xy, cos, sin)
        cell_1 = cell_width(cell, cos, sin)
        cell_2 = cell_width(cell, -sin, cos)
        width_1 = crack_width(cell, cos, sin)
        width_2 = crack_width(cell, -sin, cos)
        hoops = cell.hoop_cos * (cos * cos - sin * sin) + cell.hoop_sin * 2 * cos * sin  # 1 along them, -1 across

        # Tension and compression. Poisson's effect follows the stresses, so it fades with cracking.
        strain_1, strain_2 = mean + deviator, mean - deviator
        lateral = _estimated_second_stress(concrete, cell, first, second, strain_1, strain_2)
        setting = Setting(cell_1, point.bearing, max(hoops, 0.0), lateral, second.widest, width_2)
        strain_1 += concrete.poisson * lateral
        stress_1, tangent_1, crack_1 = uniaxial(concrete, cell, first, strain_1, setting, commit)
        setting = Setting(cell_2, point.bearing, max(-hoops, 0.0), stress_1, max(crack_1, first.widest), width_1)
        strain_2 += concrete.poisson * stress_1
        stress_2, tangent_2, crack_2 = uniaxial(concrete, cell, second, strain_2, setting, commit)

        # Shear retention.
        shear_tangent = point.coaxial_modulus
        if point.has_axes == 0:
            shear_tangent = _coaxial_modulus(concrete, stress_1 - stress_2, deviator, tangent_1, tangent_2)
        shear_stress = shear_tangent * (shear_strain - point.committed_shear_strain)
        if point.fixed != 0:
            compliance = crack_compliance(first, crack_1, stress_1) + crack_compliance(second, crack_2, stress_2)
            interlock, interlock_tangent = crack_shear(concrete, shear_strain, width_1 + width_2, compliance)
            shear_stress += interlock
            shear_tangent += interlock_tangent

        # A crack in plain concrete that crosses the mesh lines must not hang on by the stress along it. Its
        # width is that of the last step: the present one would leave the iteration with no energy to lower.
        if cell.locking_release > 0:
            kept_1 = 1 / (1 + (cell.locking_release * second.opening * cell_2) ** 2)
            kept_2 = 1 / (1 + (cell.locking_release * first.opening * cell_1) ** 2)
            stress_1, tangent_1 = stress_1 * kept_1, tangent_1 * kept_1
            stress_2, tangent_2 = stress_2 * kept_2, tangent_2 * kept_2
            shear_stress, shear_tangent = shear_stress * kept_1 * kept_2, shear_tangent * kept_1 * kept_2
        _store_stress(stress, i, stress_1, stress_2, shear_stress, cos, sin)

        if task == STIFFNESS:
            _store_tangent(concrete, moduli, i, tangent_1, tangent_2, shear_tangent, cos, sin)
        elif commit:
            first.opening = crack_1
            second.opening = crack_2
            point.sliding = shear_strain - shear_stress / concrete.G
            _free_axes(concrete, cell, point, _greatest_pressure(stress_1, stress_2, shear_stress))
            coaxial = _coaxial_modulus(concrete, stress_1 - stress_2, deviator, tangent_1, tangent_2)
            _turn_axes(point, cos, sin, deviator, shear_strain, coaxial)
            opening = max(crack_1 * crack_band(cell, cell_1), crack_2 * crack_band(cell, cell_2))
            if opening > cell.fixing_width and point.fixed == 0:
                _fix_axes(point)


@kernel
def add_crack_strain(points: Records, openings: Floats, sliding: Floats, strain: Floats) -> None:
    """Turn each point's two openings and its sliding into xx, yy and engineering xy.

    `strain` has a row for each point, or one for each cell, which then sums its points.
    """
    per_row = len(points) // len(strain)
    for row in range(len(strain)):
        for i in range(per_row * row, per_row * (row + 1)):
            one, two = openings[i, 0], openings[i, 1]
            deviator, shear = _on_axes((one - two) / 2, sliding[i], points[i].cos, -points[i].sin)
            strain[row, 0] += (one + two) / 2 + deviator
            strain[row, 1] += (one + two) / 2 - deviator
            strain[row, 2] += shear


@kernel_part
def _is_elastic(concrete: Record, cell: Record, mean: float, radius: float) -> bool:
    centre_stress = concrete.plane_modulus * (1 + concrete.nu) * mean
    radius_stress = 2 * concrete.G * radius
    return centre_stress + radius_stress < cell.ft and radius_stress - centre_stress < cell.linear_pressure


@kernel_part
def _elastic(
    concrete: Record, mean: float, half_difference: float, shear: float, stress: Floats, moduli: Floats, i: int,
    task: int,
) -> None:  # fmt: skip
    centre = concrete.plane_modulus * (1 + concrete.nu) * mean
    stress[i, 0] = centre + 2 * concrete.G * half_difference
    stress[i, 1] = centre - 2 * concrete.G * half_difference
    stress[i, 2] = concrete.G * shear
    if task == STIFFNESS:
        moduli[i, 0] = moduli[i, 3] = concrete.plane_modulus
        moduli[i, 1] = concrete.plane_modulus * concrete.nu
        moduli[i, 2] = moduli[i, 4] = 0.0
        moduli[i, 5] = concrete.G


@kernel_part
def _half_angle(cos: float, sin: float) -> tuple[float, float]:
    return math.sqrt(max(1 + cos, 0.0) / 2), math.copysign(math.sqrt(max(1 - cos, 0.0) / 2), sin)


@kernel_part
def _on_axes(half_difference: float, shear: float, cos: float, sin: float) -> tuple[float, float]:
    """Half the difference of the normal strains, and the engineering shear strain, on the point's axes."""
    cos_2, sin_2 = cos * cos - sin * sin, 2 * cos * sin
    return half_difference * cos_2 + shear / 2 * sin_2, shear * cos_2 - 2 * half_difference * sin_2


@kernel_part
def _estimated_second_stress(
    concrete: Record, cell: Record, first: Record, second: Record, strain_1: float, strain_2: float
) -> float:
    """Elastic stresses, each cut off at the strength that is left. The first axis needs it for Poisson's effect."""
    stress_1 = _cut_off(concrete, cell, first, concrete.plane_modulus * (strain_1 + concrete.nu * strain_2))
    return _cut_off(concrete, cell, second, concrete.E * (strain_2 + second.set) + concrete.nu * stress_1)


@kernel_part
def _cut_off(concrete: Record, cell: Record, axis: Record, stress: float) -> float:
    return min(max(stress, -concrete.fc), axis.strength if axis.stretch > 0 else cell.ft)


@kernel_part
def _coaxial_modulus(
    concrete: Record, stress_difference: float, deviator: float, tangent_1: float, tangent_2: float
) -> float:
    """The shear modulus that keeps stress and strain on the same axes, to first order."""
    least = min(tangent_1, tangent_2)
    if abs(deviator) < 1e-12:
        return least * concrete.G / concrete.E
    return min(max(stress_difference / (4 * deviator), least / 4), concrete.G)


@kernel_part
def _store_stress(
    stress: Floats, i: int, stress_1: float, stress_2: float, shear: float, cos: float, sin: float
) -> None:
    cos_2, sin_2 = cos * cos - sin * sin, 2 * cos * sin
    centre = (stress_1 + stress_2) / 2
    radius = (stress_1 - stress_2) / 2
    stress[i, 0] = centre + radius * cos_2 - shear * sin_2
    stress[i, 1] = centre - radius * cos_2 + shear * sin_2
    stress[i, 2] = radius * sin_2 + shear * cos_2


@kernel_part
def _store_tangent(
    concrete: Record, moduli: Floats, i: int, tangent_1: float, tangent_2: float, shear_tangent: float,
    cos: float, sin: float,
) -> None:  # fmt: skip
    """The upper triangle of T' D T, where T turns a strain onto the axes and D is orthotropic."""
    least = LEAST_MODULUS * concrete.E
    d11 = max(tangent_1, least)
    d22 = max(tangent_2, least)
    d33 = max(shear_tangent, least)
    d12 = concrete.poisson * d11 * d22
    scale = 1 / (1 - concrete.poisson * d12)
    t1 = (cos * cos, sin * sin, cos * sin)
    t2 = (sin * sin, cos * cos, -cos * sin)
    t3 = (-2 * cos * sin, 2 * cos * sin, cos * cos - sin * sin)
    slot = 0
    for j in range(3):
        for k in range(j, 3):
            normal = d11 * t1[j] * t1[k] + d22 * t2[j] * t2[k] + d12 * (t1[j] * t2[k] + t2[j] * t1[k])
            moduli[i, slot] = scale * normal + d33 * t3[j] * t3[k]
            slot += 1


@kernel_part
def _greatest_pressure(stress_1: float, stress_2: float, shear: float) -> float:
    radius = (stress_1 - stress_2) / 2
    return math.sqrt(radius * radius + shear * shear) - (stress_1 + stress_2) / 2


@kernel_part
def _free_axes(concrete: Record, cell: Record, point: Record, pressure: float) -> None:
    """Concrete between fixed cracks cracks anew if it is pressed, or if steel crosses it both ways. Its axes turn."""
    if point.fixed == 0:
        point.freedom = 1.0
    else:
        share = max(pressure / concrete.splitting_pressure - 1, cell.freedom)
        point.freedom = max(point.freedom, math.sin(math.pi / 2 * min(share, 1.0)))


@kernel_part
def _turn_axes(point: Record, cos: float, sin: float, deviator: float, shear_strain: float, coaxial: float) -> None:
    """Turn the axes towards the nearer principal strains, until they trail them by no more than they may."""
    radius = math.sqrt(deviator * deviator + shear_strain * shear_strain / 4)
    point.cos, point.sin = cos, sin
    point.has_axes = 1.0
    point.coaxial_modulus = 0.0
    point.committed_shear_strain = 0.0
    if radius < 1e-12:  # the strain is the same in all directions
        point.coaxial_modulus = coaxial * (point.freedom == 1)
    elif point.freedom == 1 or abs(deviator) < point.freedom * radius:
        lag = math.acos(point.freedom)
        ahead = math.atan2(math.copysign(1.0, deviator) * shear_strain / 2, abs(deviator))
        turn = (ahead - math.copysign(lag, ahead)) / 2
        point.cos = cos * math.cos(turn) - sin * math.sin(turn)
        point.sin = sin * math.cos(turn) + cos * math.sin(turn)
        point.coaxial_modulus = coaxial
        point.committed_shear_strain = math.copysign(2 * radius * math.sin(lag), shear_strain)


@kernel_part
def _fix_axes(point: Record) -> None:
    point.fixed = 1.0
    point.coaxial_modulus = 0.0
    point.freedom = 0.0
