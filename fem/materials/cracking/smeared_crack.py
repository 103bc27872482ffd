"""Smeared-crack concrete: the history of a region's integration points, and what its cells know of their surroundings.

point.py gives the stress at one point, and docs/theory/concrete.md the equations.
"""

from __future__ import annotations

import numpy as np

from fem.arrays import Floats
from fem.materials.calibration import calibration
from fem.materials.cells import Cells, Section
from fem.materials.concrete_properties import ConcreteProperties
from fem.materials.cracking import point
from fem.materials.cracking.curves import LINEAR_LIMIT
from fem.materials.cracking.spacing import crack_widths
from fem.materials.law import ConcreteLaw, Records, State, elastic_matrix, records

LEAST_STEEL = 0.0005  # a steel ratio: about the least that can hold a crack, and so the start of reinforced concrete
PLAIN_STEEL = 0.0001  # with a lesser ratio, concrete cracks more and more as plain concrete does
CRACKED_STRENGTH = 0.55  # of fc: fib Model Code 2010, 7.3.3.3, less for brittleness as in EN 1992-1-1:2023 eq. 5.4
STABLE_BAND = 1.8  # E Gf / ft²: at 2 a crack band would snap back
NEVER = 1e30


def _constants(concrete: ConcreteProperties, per_cell: int) -> Records:
    fitted, fc, modulus = calibration(), concrete.fc, concrete.E
    return records(
        1,
        per_cell=per_cell,
        E=modulus,
        nu=concrete.nu,
        G=modulus / (2 * (1 + concrete.nu)),
        plane_modulus=modulus / (1 - concrete.nu**2),
        compliance=1 / modulus,
        poisson=concrete.nu / modulus,  # lateral strain for a unit of stress
        fc=fc,
        Gc=concrete.Gc,
        linear_strain=LINEAR_LIMIT * fc / modulus,
        peak_strain=concrete.peak_strain,
        cracked_strength=CRACKED_STRENGTH * min((40 / fc) ** (1 / 3), 1.0),
        softening_strain=fitted.softening_strain,
        interlock=concrete.interlock[0] * fitted.interlock_share,
        roughness=concrete.interlock[1] * fitted.roughness_share,
        shear_retention=fitted.shear_retention,
        splitting_pressure=fitted.splitting_pressure * fc,
    )


class SmearedCrack(ConcreteLaw):
    def __init__(self, concrete: ConcreteProperties, cells: Cells) -> None:
        self._fitted = fitted = calibration()
        self.concrete = concrete
        self.modulus = concrete.E
        self.spans = cells.spans
        cell_count, self._per_cell = cells.area.shape
        self.constants = _constants(concrete, self._per_cell)
        self.cells = records(
            cell_count,
            "depth",  # of the section; 0 until the cell has been placed in one
            "widest_spacing",  # of cracks that no bar crosses
            "cover",
            *_tensor("surface"),  # of the bars around, in a unit of volume
            *_tensor("cracked"),  # the mean crack strain around
            "least_band",  # the least crack band, where cracking is spread out
            "crushing_band",  # the least length over which crushing spreads
            "freedom",  # that steel in two directions gives to the axes
            "locking_release",  # one over the crack width at which a crack in plain concrete has let go by half
            "hoop_cos",  # of twice the angle of the axis along which hoops confine
            "hoop_sin",
            "hoop_strength",  # what they add to the strength, the strain at the peak and the crushing energy
            "hoop_strain",
            "hoop_energy",
            **{f"span_{'xy'[i]}{j + 1}": cells.spans[:, j, i] for j in range(3) for i in range(2)},
            linear_pressure=LINEAR_LIMIT * concrete.fc,  # up to which it is surely linear, for all the cracks around
            breaking_width=NEVER,  # the crack width that halves the strength in compression
            ft=concrete.ft,  # the working values
            Gf=concrete.Gf,
            fixing_width=self._fixing_width(concrete.Gf / concrete.ft),
        )
        self.points = records(
            cells.count,
            cos=1.0,  # of the angle from x to the first axis
            sin=0.0,
            has_axes=0.0,
            fixed=0.0,
            freedom=0.0,  # the cosine of twice the angle by which fixed axes may trail the principal strains
            coaxial_modulus=0.0,  # the shear modulus that stands in for turning within a step
            committed_shear_strain=0.0,  # from which that modulus acts
            sliding=0.0,  # inelastic shear strain
            bearing=1 + fitted.bearing_gain * cells.confined.ravel(),
        )
        self.axes = records(
            2 * cells.count,
            stretch=0.0,  # the greatest strain in tension, once cracked
            strength=0.0,  # the stress at that strain
            widest=0.0,  # the crack strain there
            opening=0.0,  # the present crack strain
            shortest=0.0,  # the greatest shortening
            set=0.0,  # what stays of it on unloading
            crushed=0.0,  # that shortening over the one at the peak stress of uncracked concrete
        )

    def _fixing_width(self, softening_width: float | Floats) -> float | Floats:
        return self._fitted.fixing_width * softening_width if self.concrete.crack_model == "fixed" else NEVER

    def respond(self, strain: Floats, stress: Floats, moduli: Floats, task: int, first: int, last: int) -> None:
        history = (self.constants, self.cells, self.points, self.axes)
        point.respond(*history, strain, stress, moduli, task, first, last)

    def place(self, section: Section) -> None:
        cells, fitted = self.cells, self._fitted
        if not cells["depth"].any():
            self._cast(section.steel_ratio)
        cells["depth"] = section.depth
        cells["widest_spacing"] = fitted.widest_spacing * section.depth
        cells["crushing_band"] = fitted.crushing_band * section.depth
        cells["breaking_width"] = fitted.breaking_width * section.depth
        cells["cover"] = section.cover
        _store_tensor(cells, "surface", section.surface)
        cells["freedom"] = _principal(section.steel)[1].clip(0) / fitted.two_way_steel
        plainness = np.maximum(1 - section.steel_ratio / PLAIN_STEEL, 0)
        cells["locking_release"] = plainness * cells["ft"] / cells["Gf"] / fitted.release_width

    def _cast(self, steel_ratio: Floats) -> None:
        """The bars round which the concrete hardens hold back its shrinkage, and so use up part of its strength."""
        concrete, cells = self.concrete, self.cells
        left = 1 - self._fitted.restraint * steel_ratio / (steel_ratio + LEAST_STEEL)
        cells["Gf"] = concrete.Gf * left**self._fitted.energy_power
        # A cell so large that it would snap back on cracking cracks earlier, and so keeps Gf (Bazant and Oh 1983).
        diagonal = np.linalg.norm(np.abs(self.spans).sum(axis=1), axis=1)
        cells["ft"] = np.minimum(concrete.ft * left, np.sqrt(STABLE_BAND * concrete.E * cells["Gf"] / diagonal))
        cells["fixing_width"] = self._fixing_width(cells["Gf"] / cells["ft"])

    def crack_strain(self) -> Floats:
        strain = np.zeros((len(self.cells), 3))
        sliding = self.points["sliding"] * self.points["fixed"]
        point.add_crack_strain(self.points, self.axes["opening"].reshape(-1, 2).copy(), sliding, strain)
        return strain * (np.array([1.0, 1.0, 0.5]) / self._per_cell)

    def surround(self, own: Floats, mean: Floats) -> None:
        cells = self.cells
        _store_tensor(cells, "cracked", mean)
        widest = _principal(mean)[0].clip(0) * cells["widest_spacing"]
        cells["linear_pressure"] = LINEAR_LIMIT * self.concrete.fc / (1 + (widest / cells["breaking_width"]) ** 2)
        spread = np.clip((mean[:, 0] + mean[:, 1]) / (own[:, 0] + own[:, 1] + 1e-9), 0, 1)
        stable_band = self.concrete.E * cells["Gf"] / cells["ft"] ** 2
        cells["least_band"] = spread * np.minimum(self._fitted.closest_cracks * cells["depth"], stable_band)

    def confine(self, strength_ratio: Floats, strain_ratio: Floats, energy_ratio: Floats, axis_angle: Floats) -> None:
        cells = self.cells
        is_crushed = self.crushing(0).reshape(len(cells), -1).max(axis=1) > 1
        for name, ratio in (("strength", strength_ratio), ("strain", strain_ratio), ("energy", energy_ratio)):
            gain = cells[f"hoop_{name}"]
            gain[:] = np.where(is_crushed, np.minimum(gain, ratio - 1), ratio - 1)
        cells["hoop_cos"] = np.cos(2 * axis_angle)
        cells["hoop_sin"] = np.sin(2 * axis_angle)

    def state(self) -> State:
        return {"cells": self.cells, "points": self.points, "axes": self.axes}

    def elastic_ratio(self, strain: Floats) -> float:
        stress = strain @ elastic_matrix(self.concrete.E, self.concrete.nu)
        greatest, least = _principal(stress)
        cracking = (greatest.reshape(len(self.cells), -1) / self.cells["ft"][:, None]).max()
        return float(max(cracking, -least.min() / (0.6 * self.concrete.fc)))

    def _widths(self) -> Floats:
        """(points, axes)"""
        widths = np.empty((len(self.points), 2))
        crack_widths(self.cells, self.points, self.axes, widths)
        return widths

    def cracks(self, count: int) -> tuple[Floats, Floats]:
        one, two = self._widths().T
        normal = np.arctan2(self.points["sin"], self.points["cos"])
        return np.maximum(one, two), normal + np.where(one >= two, np.pi / 2, 0)

    def crushing(self, count: int) -> Floats:
        crushed = self.axes["crushed"]
        return np.maximum(crushed[::2], crushed[1::2])

    def heal(self, min_width: float) -> Floats | None:
        axes, points = self.axes.reshape(-1, 2), self.points
        cracked = axes["stretch"] > 0
        filled = cracked & (self._widths() >= min_width)
        if not filled.any():
            return None
        sound = filled.any(axis=1) & ~(cracked & ~filled).any(axis=1)
        filler = np.zeros((len(points), 3))
        point.add_crack_strain(points, axes["opening"] * filled, points["sliding"] * sound, filler)
        for name in ("stretch", "strength", "widest", "opening"):
            axes[name][filled] = 0.0
        for name in ("fixed", "freedom", "committed_shear_strain", "sliding"):
            points[name][sound] = 0.0
        points["coaxial_modulus"][sound] = self.constants["G"]
        points["has_axes"][sound & ~axes["shortest"].any(axis=1)] = 0.0
        return filler

    def events(self) -> list[str]:
        cracked, crushed = self.axes["stretch"].max() > 0, self.axes["crushed"].max() > 1.75
        return ["cracking"] * bool(cracked) + ["crushing"] * bool(crushed)


def _tensor(name: str) -> list[str]:
    return [f"{name}_{part}" for part in ("xx", "yy", "xy")]


def _store_tensor(cells: Records, name: str, tensor: Floats) -> None:
    for field, values in zip(_tensor(name), tensor.T, strict=True):
        cells[field] = values


def _principal(tensor: Floats) -> tuple[Floats, Floats]:
    """The greater and the lesser principal value."""
    xx, yy, xy = tensor.T
    centre, radius = (xx + yy) / 2, np.sqrt((xx - yy) ** 2 / 4 + xy**2)
    return centre + radius, centre - radius
