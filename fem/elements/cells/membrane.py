"""The cells of one region, in plane stress."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints
from fem.elements.base import Element, nested
from fem.elements.cells import kinematics
from fem.elements.cells.kinematics import POINTS_PER_CELL, CellShapes
from fem.elements.dissipation import CellDissipation
from fem.elements.threads import in_parts
from fem.materials.law import COMMIT, FORCES, STIFFNESS, PlaneLaw, State, elastic_matrix

GHOST = 1e-7  # while it is not in place a region has this share of its stiffness, so that its nodes follow the member
FILLING_ROUNDS = 4  # each leaves about a fifth of the error, by Poisson's effect
_ROW, _COLUMN = np.tril_indices(8)


class CellFields(NamedTuple):
    strain: Floats
    stress: Floats
    crack_width: Floats
    crack_angle: Floats  # degrees
    crushing: Floats


class Membrane(Element):
    def __init__(
        self, name: str, cells: Ints, shapes: CellShapes, thickness: Floats, law: PlaneLaw, large: bool
    ) -> None:
        """`thickness` is given at each cell's points."""
        super().__init__(name)
        self.cells = cells
        self.shapes = shapes
        self.law = law
        self.large = large
        self.volume = shapes.area * thickness
        self._geometry = (shapes.modes, shapes.bending, cells.astype(np.uint32))
        shape = (len(cells), POINTS_PER_CELL)
        self._strain = np.zeros((*shape, 3))
        self._stress = np.zeros((*shape, 3))
        self._moduli = np.zeros((*shape, 6))
        self._by_point = (self._strain.reshape(-1, 3), self._stress.reshape(-1, 3), self._moduli.reshape(-1, 6))
        self._forces = np.zeros((len(cells), 4, 2))
        self._values = np.zeros((len(cells), len(_ROW)))
        self.birth = np.zeros((*shape, 3))  # the strain at which it is free of stress
        self.imposed = np.zeros((*shape, 3))  # the part of that which temperature, shrinkage and creep have added
        self.bare: Floats | None = None  # while it is set, the cracks that carry no tension; see `bare_cracks`
        self._reborn = np.zeros(1, bool)
        self._removed = np.zeros(1, bool)
        self.stress = np.zeros((*shape, 3))  # committed
        self.dissipation = CellDissipation(self.volume)

    @property
    def acts(self) -> bool:
        return True

    def pairs(self) -> tuple[Ints, Ints]:
        dofs = (2 * self.cells[:, :, None] + np.arange(2)).reshape(-1, 8)
        return dofs[:, _ROW].ravel(), dofs[:, _COLUMN].ravel()

    def _respond(self, u: Floats, task: int) -> None:
        birth = self.birth if self._reborn[0] else self.birth[:0]

        def work(first: int, last: int) -> None:
            kinematics.strains(*self._geometry, u, self.large, birth, self._strain, first, last)
            if self.installed:
                self.law.respond(*self._by_point, task, POINTS_PER_CELL * first, POINTS_PER_CELL * last)
                if self.bare is not None:
                    _take_off_tension(self._stress[first:last], self.bare[first:last])
            else:
                ghost = elastic_matrix(GHOST * self.law.modulus, 0.0)
                self._stress[first:last] = self._strain[first:last] @ ghost
                self._moduli[first:last] = ghost[np.triu_indices(3)]
            if task == FORCES:
                kinematics.cell_forces(
                    *self._geometry, u, self.large, self.volume, self._stress, self._forces, first, last
                )
            elif task == STIFFNESS:
                kinematics.stiffness(
                    *self._geometry, u, self.large, self.volume, self._moduli, self._values, first, last
                )

        in_parts(work, len(self.cells))

    def add_forces(self, u: Floats, forces: Floats) -> None:
        self._respond(u, FORCES)
        kinematics.add_to_nodes(self._geometry[2], self._forces, forces)

    def stiffness(self, u: Floats) -> Floats:
        self._respond(u, STIFFNESS)
        return self._values.ravel()

    def commit(self, u: Floats) -> None:
        self._respond(u, COMMIT)
        if self.installed:
            self.dissipation.add(self.stress, self._stress, self._strain, self.law.modulus)
        self.stress[:] = self._stress

    def state(self) -> State:
        own = {"birth": self.birth, "imposed": self.imposed, "reborn": self._reborn, "stress": self.stress}
        own["removed"] = self._removed
        return super().state() | own | nested("law", self.law.state()) | nested("dissipation", self.dissipation.state())

    def strain(self, u: Floats, since_birth: bool = True) -> Floats:
        """(cells, points, 3). Since birth, it is the strain that causes stress."""
        strain = np.empty_like(self.birth)
        birth = self.birth if since_birth else self.birth[:0]
        kinematics.strains(*self._geometry, u, self.large, birth, strain, 0, len(self.cells))
        return strain

    def install(self, u: Floats) -> None:
        super().install(u)
        self.birth[:] = self.strain(u, since_birth=False)
        self._reborn[0] = self.birth.any()

    @property
    def removed(self) -> bool:
        return bool(self._removed[0])

    def remove(self, u: Floats) -> None:
        """It becomes a ghost again, free of stress where it stands."""
        self.install(u)
        super().remove(u)
        self._removed[0] = True

    def impose(self, strain: Floats) -> None:
        """Make this the whole of the strain that causes no stress."""
        self.birth += strain - self.imposed
        self.imposed[:] = strain
        self._reborn[0] = True

    def trial_stress(self, u: Floats) -> Floats:
        """The stress at displacements that have not been committed. The next response overwrites it."""
        self._respond(u, FORCES)
        return self._stress

    def bare_cracks(self) -> bool:
        """Let no tension cross the cracks that are open now, until `bare` is cleared. False if none is new."""
        width, angle = (values.reshape(self.volume.shape) for values in self.law.cracks(self.volume.size))
        if self.bare is None:
            self.bare = np.zeros_like(self.stress)
        new = (width > 0) & ~self.bare.any(axis=2)
        x, y = -np.sin(angle[width > 0]), np.cos(angle[width > 0])
        self.bare[width > 0] = np.column_stack([x * x, y * y, x * y])
        return bool(new.any())

    def repair(self, u: Floats, min_width: float) -> bool:
        filled = self.law.heal(min_width) if self.installed else None
        if filled is None:
            return False
        filled = filled.reshape(self.birth.shape)
        self._fill(filled)
        # The filler takes up whatever else is needed to leave the stress at a healed point as it was.
        is_healed = filled.any(axis=2, keepdims=True)
        compliance = np.linalg.inv(elastic_matrix(self.law.modulus, 0.0))
        for _ in range(FILLING_ROUNDS):
            self._respond(u, FORCES)
            self._fill(is_healed * (self._stress - self.stress) @ compliance)
        return True

    def _fill(self, strain: Floats) -> None:
        self.birth += strain
        self.dissipation.strain -= strain
        self._reborn[0] = True

    def elastic_ratio(self, du: Floats) -> float:
        if not self.installed:
            return 0.0
        kinematics.strains(*self._geometry, du, False, self.birth[:0], self._strain, 0, len(self.cells))
        return self.law.elastic_ratio(self._by_point[0])

    def events(self) -> list[str]:
        return self.law.events()

    def weight(self, unit_weight: float, size: int) -> Floats:
        """Nodal forces of gravity."""
        nodal = self.volume @ kinematics.FUNCTIONS
        return np.bincount(2 * self.cells.ravel() + 1, -unit_weight * nodal.ravel(), size).astype(float)

    def cracks(self) -> tuple[Floats, Floats]:
        """Each cell's mean crack width, and the direction in degrees of the crack at its widest point."""
        width, angle = (values.reshape(self.volume.shape) for values in self.law.cracks(self.volume.size))
        return width.mean(axis=1) * self.installed, np.degrees(angle[np.arange(len(width)), width.argmax(axis=1)]) % 180

    def means(self, u: Floats) -> tuple[Floats, Floats]:
        """Each cell's mean strain and committed stress. Both are zero until the region is installed."""
        shares = self.volume / self.volume.sum(axis=1, keepdims=True) * self.installed
        return (shares[:, None] @ self.strain(u))[:, 0], (shares[:, None] @ self.stress)[:, 0]

    def fields(self, u: Floats) -> CellFields:
        crushing = self.law.crushing(self.volume.size).reshape(self.volume.shape).mean(axis=1) * self.installed
        strain, stress = self.means(u)
        return CellFields(strain + self.imposed.mean(axis=1) * self.installed, stress, *self.cracks(), crushing)


def _take_off_tension(stress: Floats, normals: Floats) -> None:
    """`normals` holds xx, yy and xy of the unit normal of the crack at each point, or zeros."""
    across = np.sum(stress * normals * (1, 1, 2), axis=-1, keepdims=True)
    stress -= np.maximum(across, 0.0) * normals
