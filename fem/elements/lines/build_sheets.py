"""Laminates and wraps of a case, as elements."""

from __future__ import annotations

import math

import numpy as np

from fem.arrays import Flags, Floats, Ints
from fem.case.geometry import feet_span, lean, positions, strip_length, turned
from fem.case.model import Laminate, Wrap
from fem.case.presence import joining_stage
from fem.case.reinforcement import LEVEL, is_steep, layers_of
from fem.elements.base import Element
from fem.elements.context import BuildContext
from fem.elements.lines.build_bars import ANCHOR_SHARE, evenly, fibre, held_ends
from fem.elements.lines.plate import Bending, Plate, Section
from fem.elements.lines.reinforcement import Reinforcement, Slip
from fem.elements.lines.stations import Lines, lay
from fem.elements.rows import Rows, along
from fem.elements.springs import NonlinearSprings, Springs
from fem.materials.bond import Bond, BondCurve, sheet_on_concrete, sheet_on_steel
from fem.materials.calibration import calibration
from fem.materials.law import BondLaw
from fem.materials.uniaxial import Bilinear
from fem.mesh.boundary import cell_finder
from fem.mesh.cells import cross
from fem.mesh.placement import cells_in_place

THINNEST_PLATE = 0.6  # mm; a thinner straight sheet is too limp for its bending to matter
END_STATIONS = (0.4, 0.8, 1.3, 2.0, 2.8, 4.0)  # in bending lengths from each end of a plate, where its peel stress lies
CLAMP_STRAIN = 0.003
CLAMP_FRICTION = 1.4  # shear friction under a wrap (Reed, Peterman and Rasheed 2005)
CLAMP_SLIP = 0.3  # mm, at which that friction is fully at work


def _bond_law(context: BuildContext, lines: Lines, given: Laminate | Wrap) -> BondLaw:
    if own := context.own_bond(given):
        return own.bond_law(len(lines.points))
    curves = _curves(context, lines.cells, given)
    tangents = lines.tangent_at(np.arange(len(lines.points)))
    return Bond(curves, np.ptp(np.einsum("sni,si->sn", context.mesh.nodes[lines.nodes], tangents), axis=1))


def _curves(context: BuildContext, cells: Ints, given: Laminate | Wrap) -> list[BondCurve]:
    """For a user's law these are only triangles like it, which set the spacing of stations and a clamp's grip."""
    if own := context.own_bond(given):
        peak_slip = own.value("peak_slip")
        return [BondCurve(own.stress_at_peak_slip, peak_slip, peak_slip, own.value("final_slip"))] * len(cells)
    if isinstance(given, Wrap):  # the crack that it crosses also cuts the concrete beside a strip, so that adds nothing
        width, rooms, share = 1.0, np.ones(len(cells)), calibration().wrap_share
    else:
        width, rooms, share = given.width, context.thickness[cells], 1.0
    return [
        sheet_on_concrete(concrete, width, room, share) if concrete else sheet_on_steel()
        for concrete, room in zip(context.concrete_at(cells), rooms, strict=True)
    ]


def _softening_length(curves: list[BondCurve], stiffness: float) -> float:
    """The length over which bond stress dies away in a sheet whose modulus times thickness is `stiffness`."""
    return min(math.sqrt(stiffness * curve.fall_end / curve.peak) for curve in set(curves))


def laminate(context: BuildContext, given: Laminate) -> list[Element]:
    layers = layers_of(given)
    thickness = sum(layer.thickness for layer in layers)
    stiffness = sum(context.materials[layer.material].modulus * layer.thickness for layer in layers)
    lines = lay(context.mesh, [np.array(given.path, float)])
    bends = thickness >= THINNEST_PLATE or np.ptp(lines.tangents, axis=0).max() > LEVEL
    peels = bends and given.bond == "slip" and not context.own_bond(given)
    bending_length = 2 * thickness  # of a plate that cannot lift off
    if given.bond == "slip":
        curves = _curves(context, lines.cells, given)
        size = context.mesh.size
        longest = max(min(_softening_length(curves, stiffness) / 4, size / 1.5), size / 16)
        lines = lay(context.mesh, [np.array(given.path, float)], longest=longest)
        if peels:
            bending_length = (stiffness * thickness**2 / 3 / Bond(curves).peel_stiffness.max()) ** 0.25
    if bends:
        lines = _closer_at_ends(context, lines, bending_length)
    slip = None
    if given.bond == "slip":
        slip = Slip(context.numbering.add(lines.points), _bond_law(context, lines, given), given.width, on_surface=True)
    fibres = [fibre(context, layer.material, lines, given.width * layer.thickness) for layer in layers]
    if not bends:
        sheet = Reinforcement(given.name, "laminate", lines, fibres, slip, given.initial_strain, context.large)
        return [sheet, *_anchors(context, given, sheet)]
    tilt = context.numbering.add(lines.points)
    section = Section(thickness, _side(context, lines), tilt, context.numbering.add(lines.points) if peels else None)
    plate = Plate(given.name, lines, fibres, slip, section, given.initial_strain, context.large)
    return [plate, Bending(plate), *_anchors(context, given, plate)]


def _closer_at_ends(context: BuildContext, lines: Lines, bending_length: float) -> Lines:
    """The same line, with the END_STATIONS that do not lie close to one of its own."""
    reached = np.append(0.0, np.cumsum(lines.lengths))
    from_end = bending_length * np.array(END_STATIONS)
    from_end = from_end[from_end < reached[-1] / 2 - bending_length / 5]
    wanted = np.append(from_end, reached[-1] - from_end)
    wanted = wanted[np.abs(wanted[:, None] - reached).min(axis=1) > bending_length / 5]
    places = np.sort(np.append(reached, wanted))
    return lay(context.mesh, [np.column_stack([np.interp(places, reached, axis) for axis in lines.points.T])])


def _side(context: BuildContext, lines: Lines) -> float:
    """1 if the member lies to the right of the path, and -1 if to the left."""
    inwards = context.mesh.nodes[lines.nodes[lines.starts]].mean(axis=1) - lines.points[lines.starts]
    return -1.0 if np.sign(cross(lines.tangents, inwards)).sum() > 0 else 1.0


def _anchors(context: BuildContext, given: Laminate, part: Reinforcement) -> list[Element]:
    if not (given.anchored and part.slip):
        return []
    there = cells_in_place(context.case, context.mesh, joining_stage(context.case).get(given.name, -1))
    ends = [0, len(part.lines.points) - 1]
    ties = [_anchor_row(context, part, station, there) for station in ends]
    if isinstance(part, Plate) and part.section.opening is not None:
        ties.append((part.section.opening[ends, None], np.ones((2, 1))))
    rows = Rows.stacked(ties)
    return [Springs(given.name, rows, np.full(rows.count, ANCHOR_SHARE * context.bearings.rate))]


def _anchor_row(context: BuildContext, part: Reinforcement, station: int, there: Flags) -> tuple[Ints, Floats]:
    """An anchor ties the laminate's end to the plane section of the member behind it, not to the cover."""
    lines = part.lines
    point = lines.points[station]
    tangent = lines.tangent_at(station)
    sliding = part.sliding[station]
    finder = cell_finder(context.mesh)
    inwards = np.array([-tangent[1], tangent[0]])
    if (context.mesh.nodes[lines.nodes[station]].mean(axis=0) - point) @ inwards < 0:
        inwards = -inwards
    ray = finder.trace([point, point + inwards * np.ptp(context.mesh.nodes, axis=0).max()])
    solid = np.cumsum((ray.cell < 0) | ~there[ray.cell]) == 0
    if solid.sum() < 2:
        return sliding[None, :1], np.ones((1, 1))
    middles = (ray.start + ray.end)[solid] / 2
    cells = ray.cell[solid]
    offset = part.section.thickness / 2 if isinstance(part, Plate) else 0.0
    basis = np.column_stack([np.ones(len(cells)), (middles - point) @ inwards + offset])
    area = ray.length[solid] * context.thickness[cells]
    shares = np.linalg.solve(basis.T @ (area[:, None] * basis), (area[:, None] * basis).T)[0]  # the fit at its centroid
    nodes = np.append(context.mesh.cells[cells], lines.nodes[station])
    weights = np.append(-shares[:, None] * finder.weights(cells, middles), lines.weights[station])
    dofs, coefficients = along(nodes[None], weights[None], tangent)
    return np.append(dofs, sliding)[None], np.append(coefficients, np.ones(len(sliding)))[None]


def _fibre_paths(given: Wrap, size: float) -> tuple[list[Floats], float]:
    """Lines about a cell apart along the wrap's fibres, and the width that each stands for."""
    if given.is_level:
        lying, width = _fibre_paths(given.lying(), size)
        return [turned(given, path) for path in lying], width
    sine = math.sin(math.radians(given.angle))
    run = lean(given)
    length = strip_length(given)
    if length is None:
        feet, pitch = evenly(feet_span(given), size / sine)
    else:
        across, pitch = evenly((-length / 2, length / 2), size / sine)
        feet = (positions(given, feet_span(given))[:, None] + across).ravel()
    paths = []
    for foot in feet:
        low, high = np.clip(sorted((x - foot) / run for x in given.x), 0, 1) if run else (0.0, 1.0)
        if high - low > 1e-6:
            paths.append(np.array([[foot + t * run, given.y[0] + t * (given.y[1] - given.y[0])] for t in (low, high)]))
    if is_steep(given.angle):
        return paths, pitch * sine
    # Few lines cross a flat sheet, so their width is set to keep its area.
    return paths, float(np.ptp(given.x) * np.ptp(given.y) / np.linalg.norm(np.diff(paths, axis=1), axis=2).sum())


def wrap(context: BuildContext, given: Wrap) -> list[Element]:
    paths, width = _fibre_paths(given, context.mesh.size)
    cells = cell_finder(context.mesh).locate(np.mean(paths, axis=1))[0]
    curves = _curves(context, cells[cells >= 0], given) or [sheet_on_steel()]
    reach = _softening_length(curves, context.materials[given.material].modulus * given.thickness)
    longest = max(reach / 2, context.mesh.size / 3.5)
    lines = lay(context.mesh, paths, longest=longest, bridge=False)
    law = _bond_law(context, lines, given)
    # Cracks do not weaken it as they do a laminate: what they do to its bond is in its curves already.
    slip = Slip(context.numbering.add(lines.points), law, 2 * width, longest=longest)
    fibres = [fibre(context, given.material, lines, 2 * width * given.thickness)]
    part = Reinforcement(given.name, "wrap", lines, fibres, slip, large=context.large)
    ends = {"side": lines.first[:0], "u": lines.first, "closed": np.append(lines.first, lines.last)}[given.scheme]
    levels = lines.points[ends, 1 - given.axis, None]
    turns_corner = np.isclose(levels, given.across, atol=context.mesh.size).any(axis=1)
    return [part, *held_ends(context, part, ends[turns_corner])]


def clamp(context: BuildContext, given: Wrap, over: Reinforcement) -> list[Element]:
    """A U or closed wrap holds down a laminate that it passes round, and grips it by friction."""
    x, y = np.moveaxis(turned(given, over.lines.segments), -1, 0)
    given = given.lying()
    faces = {"side": (), "u": given.y[:1], "closed": given.y}[given.scheme]
    sine = math.sin(math.radians(given.angle))
    strips = np.array([given.x])
    if length := strip_length(given):
        strips = positions(given)[:, None] + np.array([-0.5, 0.5]) * length
    covered = np.abs(np.diff(np.clip(x[:, None], strips[:, :1], strips[:, 1:]))).sum(axis=(1, 2))
    on_face = np.isclose(y.mean(axis=1)[:, None], faces, atol=context.mesh.size / 2).any(axis=1)
    lengths = over.lines.at_stations(covered * on_face)
    under = lengths > 0
    if over.slip is None or not under.any():
        return []
    modulus = context.materials[given.material].modulus
    stress = CLAMP_STRAIN * modulus
    if given.scheme == "u":
        energy = _curves(context, over.lines.cells[under][:1], given)[0].energy
        stress = min(stress, math.sqrt(2 * energy * modulus / given.thickness))
    pressure = 2 * given.thickness * stress * sine**2  # N for each mm of laminate
    grips = [(over.slip.dofs, CLAMP_FRICTION * pressure)]
    if isinstance(over, Plate) and over.section.opening is not None:
        grips.append((over.section.opening, pressure))
    springs = list[Element]()
    for dofs, grip in grips:
        rows = Rows(dofs[under, None], np.ones((under.sum(), 1)))
        springs.append(
            NonlinearSprings(given.name, rows, lengths[under], Bilinear(rows.count, grip / CLAMP_SLIP, grip))
        )
    return springs
