"""Bars, stirrups, laminates and wraps: lines that strain with the concrete, less any slip."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fem.arrays import Flags, Floats, Ints
from fem.elements.base import Element, nested
from fem.elements.dissipation import TENSION, LineDissipation
from fem.elements.lines.stations import Lines
from fem.elements.rows import Rows
from fem.materials.law import BondLaw, Breakable, Records, State, records
from fem.materials.steel import STEEL_MODULUS
from fem.materials.time.corrosion import bond_left

BreakingStrain = Callable[[Floats, Floats], Floats]  # of corroded steel, from its mean loss and that at a pit


class Fibre(NamedTuple):
    """One material of a line. All of a line's fibres have the same strain."""

    law: Breakable
    area: Floats  # (segments,)


@dataclass(frozen=True)
class Slip:
    dofs: Ints  # (stations,)
    law: BondLaw
    perimeter: float
    on_surface: bool = False  # so that cracks under the line weaken its bond
    longest: float = np.inf  # a segment that is longer bridges a gap, and only this much of it is bonded


class LineFields(NamedTuple):
    """Committed values for each segment, in N and mm."""

    displacement: Floats  # (segments, 2 ends, xy)
    strain: Floats
    stress: Floats
    force: Floats
    slip: Floats
    bond_stress: Floats
    yielding: Floats  # strain over that at yield; 0 for a material that does not yield
    broken: Flags
    debonded: Flags
    tensile_work: Floats  # the energy that it has dissipated by yielding in tension
    bond_work: Floats  # and that its bond has


def no_wear(count: int) -> Records:
    """What service does to each segment: imposed strain, stress lost by relaxation, and corrosion."""
    return records(count, "imposed", "relaxed", "loss", "pit", breaking_strain=np.inf)


class LinePart(Element):
    """What results and gauges need of any bar, laminate or tendon."""

    kind: str
    segments: Floats  # (segments, 2 ends, xy)
    brittle: bool  # whether it is linear up to rupture
    wear: Records  # see `no_wear`

    def fields(self, u: Floats) -> LineFields:
        raise NotImplementedError

    def chords(self) -> tuple[Ints, Floats]:
        """Nodes and weights, (segments, n), that give the displacement of a segment's end relative to its start."""
        raise NotImplementedError

    @property
    def forms(self) -> Sequence[LinePart]:
        """The forms that it takes in turn, as a tendon does before and after grouting. Each has its own wear."""
        return [self]

    @property
    def acting_form(self) -> LinePart:
        return self

    @property
    def imposed(self) -> Floats:
        """The strain of each segment that causes no stress."""
        return self.wear["imposed"]

    def impose(self, strain: Floats) -> None:
        """Make this the whole of that strain."""
        raise NotImplementedError

    def _yielding(self, strain: Floats, law: Breakable) -> Floats:
        """The strain over that at yield. A pit yields shortly before it breaks, even if the rest is still elastic."""
        return strain / np.minimum(law.yield_strain, 0.9 * self.wear["breaking_strain"])

    def mean_stress(self) -> Floats:
        """The committed stress of each segment, away from any pit."""
        raise NotImplementedError

    def pieces(self) -> Floats:
        """The (pieces, 2 ends, xy) for which `corrode` wants the losses."""
        return self.segments

    def corrode(self, loss: Floats, pit: Floats, breaking_strain: BreakingStrain) -> None:
        """Make these the shares of the original area that are lost in the mean, and at the deepest pit."""
        raise NotImplementedError


class Reinforcement(LinePart):
    def __init__(
        self, name: str, kind: str, lines: Lines, fibres: list[Fibre], slip: Slip | None = None,
        initial_strain: float = 0.0, large: bool = False,
    ) -> None:  # fmt: skip
        super().__init__(name)
        self.kind = kind
        self.lines = lines
        self.fibres = fibres
        self.slip = slip
        self.large = large
        self.segments = lines.segments
        self.brittle = any(fibre.law.brittle for fibre in fibres)
        self._starts = lines.starts
        self._tangents = lines.tangents
        lengths = lines.lengths
        self._volumes = [fibre.area * lengths for fibre in fibres]
        self._volumes_left = [volume.copy() for volume in self._volumes]  # by corrosion
        self.wear = no_wear(len(lengths))
        self.initial_strain = initial_strain
        self.rows = self._strain_rows()
        self.birth = np.zeros(len(lengths))
        self.offset = np.zeros(len(lengths))  # offset: initial strain less birth
        self.force = np.zeros(len(lengths))  # committed
        self.joined = np.ones(len(lengths), bool)  # false for a segment whose concrete has not been cast yet
        self.mirrored = np.zeros(len(lines.points), bool)  # true for an end station on a plane of symmetry
        self._rigidity = np.sum([fibre.law.modulus * fibre.area for fibre in fibres], axis=0)
        self._lengths = lengths
        self._dissipation = LineDissipation(len(lengths))
        self._bond_dissipation = LineDissipation(len(lines.points))
        if slip:
            self._bond_area = slip.perimeter * lines.at_stations(np.minimum(lengths, slip.longest))
            self._bond_rows = Rows(slip.dofs[:, None], np.ones((len(slip.dofs), 1)))

    def volumes(self) -> Floats:
        return np.sum(self._volumes, axis=0)

    def steel_volumes(self) -> Floats:
        """For each segment, the volume of steel that is as stiff."""
        pairs = zip(self.fibres, self._volumes, strict=True)
        return np.sum([fibre.law.modulus * volume for fibre, volume in pairs], axis=0) / STEEL_MODULUS

    def pull_at(self, station: int) -> None:
        """A load acts on this end. Its bond moves to the next station, so that the end segment carries all of it."""
        if self.slip:
            self._bond_area[station + 1 if station in self._starts else station - 1] += self._bond_area[station]
            self._bond_area[station] *= 1e-9

    def _strain_rows(self) -> Rows:
        """Sets of coefficients: the strain; the concrete's share of it; with large displacements, the rotation."""
        dofs, stretch = self.lines.stretch(self._tangents)
        sets = [stretch, stretch]
        if self.large:
            sets.append(self.lines.stretch(self._tangents @ np.array([[0.0, 1.0], [-1.0, 0.0]]))[1])
        own_dofs, own_values = self._own_strain_terms()
        sets = [np.hstack([values, own_values * (index == 0)]) for index, values in enumerate(sets)]
        return Rows(np.hstack([dofs, own_dofs]), *sets)

    @property
    def sliding(self) -> Ints:
        """(stations, any number) the unknowns whose sum is how far the line has moved along the concrete."""
        return self.slip.dofs[:, None] if self.slip else np.zeros((len(self.lines.points), 0), np.int64)

    def _own_strain_terms(self) -> tuple[Ints, Floats]:
        """The unknowns and coefficients of what each segment strains more than the concrete."""
        dofs = np.hstack([self.sliding[self._starts], self.sliding[self._starts + 1]])
        return dofs, np.repeat([-1.0, 1.0], self.sliding.shape[1]) / self.lines.lengths[:, None]

    def _strain(self, u: Floats) -> Floats:
        """With large displacements this also turns the rows to suit `u`."""
        strain = self.rows.turn(u) if self.large else self.rows.of(u)
        strain += self.offset
        strain *= self.joined
        return strain

    def pairs(self) -> tuple[Ints, Ints]:
        rows, columns = self.rows.pairs()
        if self.slip:
            return np.append(rows, self.slip.dofs), np.append(columns, self.slip.dofs)
        return rows, columns

    def add_forces(self, u: Floats, forces: Floats) -> None:
        strain = self._strain(u)
        for fibre, volume in zip(self.fibres, self._volumes_left, strict=True):
            self.rows.add_forces(volume, fibre.law.respond(strain), forces)
        if self.slip:
            self._bond_rows.add_forces(self._bond_area, self.slip.law.respond(self._bond_rows.of(u)), forces)

    def stiffness(self, u: Floats) -> Floats:
        strain = self._strain(u)
        pairs = zip(self.fibres, self._volumes_left, strict=True)
        moduli = [volume * fibre.law.stiffness(strain) for fibre, volume in pairs]
        values = self.rows.stiffness(sum(moduli[1:], moduli[0]) * self.joined)
        if self.slip:
            return np.append(values, self._bond_area * self.slip.law.stiffness(u[self.slip.dofs]))
        return values

    def commit(self, u: Floats) -> None:
        strain = self._strain(u)
        self.force[:] = sum(fibre.area * fibre.law.respond(strain, commit=True) for fibre in self.fibres)
        left = 1 - self.wear["loss"]
        self._dissipation.add(self.force, strain, self._rigidity, left * self._lengths * ~self._broken())
        self.force *= left
        self.fibres[0].law.history["broken"][strain >= self.wear["breaking_strain"]] = 1.0
        if self.slip:
            slips = u[self.slip.dofs]
            bond_stress = self.slip.law.respond(slips, commit=True)
            self._bond_dissipation.add(bond_stress, slips, self.slip.law.modulus, self._bond_area)
            if self.slip.on_surface:
                opened = (self.rows.of(u, self.rows.sets[1]) - self.birth) * self.lines.lengths
                strain = self.lines.at_stations(opened) * self.slip.perimeter / self._bond_area
                self.slip.law.weaken(strain)

    def _broken(self) -> Flags:
        broken = self.fibres[0].law.history["broken"] > 0
        for fibre in self.fibres[1:]:
            broken |= fibre.law.history["broken"] > 0
        return broken

    def chords(self) -> tuple[Ints, Floats]:
        return self.lines.chords()

    def state(self) -> State:
        state = super().state() | {"birth": self.birth, "offset": self.offset, "force": self.force}
        state |= {"joined": self.joined, "wear": self.wear, "volume": self._volumes_left[0]}
        if self.slip:
            state["bond_area"] = self._bond_area
        state |= nested("dissipation", self._dissipation.state())
        state |= nested("bond_dissipation", self._bond_dissipation.state())
        state |= nested("fibre", {str(i): fibre.law.history for i, fibre in enumerate(self.fibres)})
        return state | ({"bond": self.slip.law.history, "bond_stress": self.slip.law.committed} if self.slip else {})

    def install(self, u: Floats) -> None:
        super().install(u)
        self.offset[:] = 0.0
        self.birth[:] = self._strain(u)
        self.offset[:] = -self.birth

    def join(self, in_concrete: Flags, u: Floats) -> None:
        """Let only these segments act. Those that did not act before join free of stress."""
        in_concrete = in_concrete & (self.wear["loss"] < 1)
        new = in_concrete & ~self.joined
        self.joined[:] = in_concrete
        self.offset[new] = 0.0
        self.birth[new] = self._strain(u)[new]
        self.offset[new] = -self.birth[new]

    def release(self, share: float) -> None:
        self.offset[:] = share * self.initial_strain - self.birth

    def impose(self, strain: Floats) -> None:
        self.offset -= strain - self.imposed
        self.wear["imposed"] = strain

    def mean_stress(self) -> Floats:
        return self._stress_on(1 - self.wear["loss"])

    def _stress_on(self, share_of_area: Floats) -> Floats:
        return self.force / np.maximum(share_of_area * sum(fibre.area for fibre in self.fibres), 1e-30)

    def corrode(self, loss: Floats, pit: Floats, breaking_strain: BreakingStrain) -> None:
        """A segment that is wholly lost leaves the member. The glue of a plate is not affected."""
        lines = self.lines
        if self.slip and self.kind in ("bar", "tendon"):
            before, after = (lines.at_stations(self._lengths * bond_left(own)) for own in (self.wear["loss"], loss))
            self._bond_area *= after / before
        self.joined |= (self.wear["loss"] >= 1) & (loss < 1)  # a step that is taken back
        self.joined &= loss < 1
        self._volumes_left[0][:] = (1 - loss) * self._volumes[0]
        self.wear["loss"] = loss
        self.wear["pit"] = pit
        self.wear["breaking_strain"] = breaking_strain(loss, pit)

    def prestress(self) -> float:
        return abs(self.initial_strain) * sum(float(fibre.law.modulus * fibre.area.max()) for fibre in self.fibres)

    def elastic_ratio(self, du: Floats) -> float:
        ratios = [fibre.law.yield_ratio(self.rows.of(du) * self.joined) for fibre in self.fibres]
        return max(*ratios, self.slip.law.yield_ratio(du[self.slip.dofs]) if self.slip else 0.0)

    def rupture_ratio(self, u: Floats) -> float:
        strain = self._strain(u)
        corroded = (strain * ~self._broken() / self.wear["breaking_strain"]).max()
        return max(float(corroded), *(fibre.law.rupture_ratio(strain) for fibre in self.fibres))

    def events(self) -> list[str]:
        found = {event for fibre in self.fibres for event in fibre.law.events()}
        return sorted(found) + ["debonding"] * bool(self.slip and self.slip.law.debonded().any())

    def fields(self, u: Floats) -> LineFields:
        ends = self._starts[:, None] + np.arange(2)
        displacement = self.lines.displacement(u)[ends]
        strain = self._strain(u)
        slip = np.zeros(len(ends))
        bond_stress = np.zeros(len(ends))
        debonded = np.zeros(len(ends), bool)
        if self.slip:
            slips = u[self.slip.dofs][ends]
            displacement += slips[:, :, None] * self._tangents[:, None]
            slip = slips.mean(axis=1)
            bond_stress = self.slip.law.committed[ends].mean(axis=1)
            debonded = self.slip.law.debonded()[ends].any(axis=1)
        yielding = np.zeros(len(ends)) if self.brittle else self._yielding(strain, self.fibres[0].law)
        return LineFields(
            displacement=displacement,
            strain=strain,
            stress=self._stress_on(1 - self.wear["pit"]),
            force=self.force.copy(),
            slip=slip,
            bond_stress=bond_stress,
            yielding=yielding,
            broken=self._broken(),
            debonded=debonded,
            tensile_work=self._dissipation.work[:, TENSION].copy(),
            bond_work=self._bond_dissipation.work.sum(axis=1)[ends].mean(axis=1),
        )
