"""Naming a failure, from what gave way first and from where energy is dissipated. See docs/theory/solver.md."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.elements.dissipation import COMPRESSION, TENSION
from fem.findings import Finding, Kind
from fem.mesh.boundary import Bearing
from fem.mesh.cells import norm
from fem.solve.failure.collapse import Collapse, Line
from fem.solve.failure.debonding import debonding, has_let_go
from fem.solve.failure.shape import resolved
from fem.solve.failure.snapshot import Snapshot
from fem.solve.structure import Structure

SHEARED = 1.5  # the Collapse.shear_ratio beyond which a deformation counts as shear
SHEARED_THROUGH = 1.75  # and beyond which the web has failed, so that a later rupture is only its consequence
FIRST_YIELD = 0.25  # the Collapse.steel_share that yield must reach to count as the cause of a later shear failure
HINGE = 0.5  # the Collapse.steel_share beyond which the member has formed a plastic hinge, whatever ends it
AXIAL = 0.7  # the size of Collapse.axial_share beyond which the member is a tie or a strut
PULL_OUT = 0.3  # mm of further slip at the end of a bar
BOND_SHARE = 0.15  # the least share of the dissipation that the bond of bars must have in a pull-out


class Failure(NamedTuple):
    mode: str
    description: Finding


def _kind(name: str, what: str, then: str = "") -> Kind:
    return Kind(f"failure.{name}", what + " near x = {x:.0f}, y = {y:.0f}" + then + ".")


BROKE = _kind("rupture", "'{part}' broke")
SHEARED_THEN_BROKE = _kind("shear_then_rupture", "The web gave way in shear", ", and then '{part}' broke")
DEBONDED = _kind("debonding", "'{part}' {how}, starting from {origin}")
PULLED_OUT = _kind("pull_out", "'{part}' pulled out at its end")
UNSTABLE = _kind("unstable", "No material failed, but the member lost its stability. It is most strained")
PULLED_APART = _kind("pulled_apart", "The member pulled apart")
SECTION_YIELDED = _kind("section_yielded", "The section yielded through")
CRUSHED_UNDER_PLATE = _kind("bearing", "The concrete crushed under the plate")
HINGED = _kind("hinge", "The steel yielded, and the hinge gave way")
YIELDED_THEN_SHEARED = _kind("hinge_then_shear", "The steel yielded first, and the concrete then gave way in shear")
CRUSHED = _kind("crushing", "The concrete crushed", ", before any steel had yielded in tension")
CRACKED_THROUGH = _kind("cracked_through", "The concrete cracked through", ", and nothing took up its force")
DIAGONAL = _kind("shear", "A diagonal crack or strut gave way")
WRAP_BROKE = _kind("wrap_rupture", "'{part}' broke across a diagonal crack")
WRAP_DEBONDED = _kind("wrap_debonding", "'{part}' debonded across a diagonal crack")


def name_failure(structure: Structure, peak: Snapshot | None, now: Snapshot) -> Failure:
    """`peak` is None if the load has not fallen from a peak."""
    collapse = Collapse(structure, peak, now)
    found = _rupture(collapse) or _debonding(collapse) or _pull_out(collapse, "bar", "tendon")
    if not found and peak and any(line.peak.slip.any() for line in collapse.of_kind("bar")):
        # Bars can slide at a level load until the concrete gives way. Strands do not count: they slip at their release.
        found = _pull_out(Collapse(structure, None, peak), "bar")
    return found or _body(collapse)


def _failure(mode: str, kind: Kind, place: Floats, line: Line | None = None, **values: str) -> Failure:
    x, y = np.round(place, 1) + 0.0
    return Failure(mode, kind(key=(), stage=None, part=line.part.name if line else None, x=x, y=y, **values))


def _rupture(collapse: Collapse) -> Failure | None:
    """Only a part that was highly stressed at the peak counts: a collapse tears much that did not cause it."""
    broken = []
    for line in collapse.lines:
        peak = line.peak
        lost = line.now.broken & (peak.force > 0.5 * peak.force.max()) & (line.now.force < peak.force)
        is_main = line.is_sheet or line.part.kind not in ("stirrups", "wrap")
        if is_main and lost.any() and (line.part.brittle or peak.yielding.max() > 1):
            segment = np.argmax(np.where(lost, peak.strain, -np.inf))
            broken.append((line, segment))
    if not broken:
        return None
    line, segment = max(broken, key=lambda found: found[0].peak.broken[found[1]])  # one that broke at the peak itself
    place = line.middles[segment]
    if collapse.shear_ratio(collapse.peak.strain) > SHEARED_THROUGH and collapse.is_longitudinal(line)[segment]:
        return _failure("shear", SHEARED_THEN_BROKE, collapse.place, line)
    if line.part.kind == "tendon":
        return _failure("tendon_rupture", BROKE, place, line)
    if line.part.brittle:
        return _failure("frp_rupture", BROKE, place, line)
    return _failure("tension" if collapse.axial_share > AXIAL else "flexure", BROKE, place, line)


def _debonding(collapse: Collapse) -> Failure | None:
    for line in collapse.lines:
        if line.is_sheet and (found := debonding(collapse, line)):
            mode = "end_debonding" if found.from_end else "ic_debonding"
            how = "came away with the cover" if found.with_cover else "peeled off"
            origin = "its end" if found.from_end else "a crack"
            return _failure(mode, DEBONDED, found.origin, line, how=how, origin=origin)
    return None


def _pull_out(collapse: Collapse, *kinds: str) -> Failure | None:
    """Ends also slip while a hinge turns or a web shears, so the bond must take a real share of the energy."""
    bars = collapse.of_kind(*kinds)
    in_bond = sum(line.bond_work.sum() for line in bars)
    in_bars = sum(line.yield_work.sum() for line in bars)
    everywhere = collapse.work.sum() + sum((line.yield_work + line.bond_work).sum() for line in collapse.lines)
    if in_bond <= max(in_bars, BOND_SHARE * everywhere):
        return None
    for line in sorted(bars, key=lambda line: -line.bond_work.sum()):
        further = np.abs(line.now.slip - line.before.slip)[[0, -1]]
        let_go = (line.now.debonded & ~line.before.debonded)[[0, -1]]
        end = np.argmax(further)
        if further[end] > PULL_OUT or let_go[end]:
            return _failure("anchorage", PULLED_OUT, line.part.segments[-end, end], line)
    return None


def _body(collapse: Collapse) -> Failure:
    place = collapse.place
    if collapse.is_elastic:
        return _failure("flexure", UNSTABLE, collapse.centres[np.argmax(np.abs(collapse.now.strain).max(axis=1))])
    is_axial = abs(collapse.axial_share) > AXIAL  # then an inclined band is only the way in which it crushes or tears
    had_sheared = not is_axial and collapse.shear_ratio(collapse.peak.strain) > SHEARED
    ends_in_shear = not is_axial and collapse.shear_ratio(collapse.growth) > SHEARED
    shears = had_sheared or ends_in_shear
    if collapse.axial_share > AXIAL:
        return _failure("tension", PULLED_APART, place)
    work = collapse.work[collapse.zone]
    is_concrete = collapse.is_concrete[collapse.zone]
    if not is_concrete.any() or (work[~is_concrete].sum() > work[is_concrete].sum() and collapse.steel_share < HINGE):
        mode = "shear" if shears else "crushing" if collapse.axial_share < -AXIAL else "flexure"
        return _failure(mode, SECTION_YIELDED, place)
    hinge = _failure("flexure", YIELDED_THEN_SHEARED if ends_in_shear else HINGED, place)
    if collapse.steel_share > HINGE:
        return hinge
    if (plate := _crushed_bearing(collapse)) is not None:
        return _failure("bearing", CRUSHED_UNDER_PLATE, plate)
    if collapse.steel_had_yielded and not had_sheared and (not shears or collapse.steel_share > FIRST_YIELD):
        return hinge
    if shears:
        return _shear(collapse)
    if work[:, COMPRESSION].sum() > work[:, TENSION].sum():
        return _failure("crushing", CRUSHED, place)
    return _failure("tension", CRACKED_THROUGH, place)


def _crushed_bearing(collapse: Collapse) -> Floats | None:
    """The centre of a plate that is pressed into the member, if most of the deformation is next to such plates."""
    activity = collapse.zone * collapse.volume * np.sum(np.abs(resolved(collapse.growth, collapse.axis)), axis=0)
    centres = []
    beside_them = np.zeros(len(activity), bool)
    for plate in collapse.structure.context.bearings.plates:
        centre = plate.weights @ collapse.structure.mesh.nodes[plate.nodes]
        near = collapse.zone & (norm(collapse.centres - centre) < plate.length)
        pressed = -collapse.volume[near] @ resolved(collapse.growth[near], plate.normal)[0]
        if pressed > 0.2 * activity[near].sum() and not _loads_whole_section(collapse, plate):
            centres.append(centre)
            beside_them |= near
    if activity[beside_them].sum() <= 0.6 * activity.sum():
        return None
    return min(centres, key=lambda centre: norm(centre - collapse.place))


def _loads_whole_section(collapse: Collapse, plate: Bearing) -> bool:
    """As the plate on the end of a column does. What crushes under it is the column itself."""
    return bool(abs(plate.normal @ collapse.axis) > np.sqrt(0.5) and plate.length > 0.55 * collapse.depth)


def _shear(collapse: Collapse) -> Failure:
    wraps = collapse.of_kind("wrap")
    for line in wraps:
        if (line.now.broken & (line.peak.force > 0)).any():
            return _failure("frp_rupture", WRAP_BROKE, collapse.place, line)
    for line in wraps:
        if (line.now.debonded & has_let_go(collapse, line)).any():
            return _failure("wrap_debonding", WRAP_DEBONDED, collapse.place, line)
    return _failure("shear", DIAGONAL, collapse.place)
