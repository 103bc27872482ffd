"""A case's mesh from its mesh file. Files that differ only in their quirks give the same nodes and cells."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely
from scipy.spatial import KDTree

from fem.arrays import Flags, Floats, Ints
from fem.case.model import Bar, Case, Load, Region, Support
from fem.case.presence import joining_stage
from fem.errors import InputError
from fem.findings import Finding, Kind
from fem.keys.units import unit_factor
from fem.materials.concrete import Concrete
from fem.mesh.boundary import boundary_edges, cell_finder
from fem.mesh.cells import cell_edges, edge_keys, norm, place
from fem.mesh.messages import about
from fem.mesh.model import TOLERANCE, Group, Mesh
from fem.mesh.numbering import canonical_cells, canonical_mesh
from fem.mesh.outline import region_order, region_shape
from fem.mesh.readers.contents import MeshFile, NamedSet
from fem.mesh.readers.files import read_mesh_file
from fem.mesh.readers.names import SetNames
from fem.mesh.sizing import MAX_CELLS
from fem.mesh.tiling import paired

SMALLEST_MEMBER = 50.0  # mm; a mesh that is shorter was surely drawn in another unit

JOINED_NODES = Kind(
    "mesh.joined_nodes",
    "{count} nodes of the mesh file lay on other nodes and were joined to them, so the cells on both sides are fully "
    "bonded. If you meant a crack or an open joint there, describe it under [[cracks]].",
)
UNUSED_BARS = Kind(
    "mesh.unused_bars",
    "The mesh file has truss or beam elements that the case does not use, the first at x = {x}, y = {y}. They are left "
    "out of the analysis. To include them, name their group in a [[bars]] entry.",
)
BARS_COINCIDE = Kind(
    "mesh.bars_coincide",
    "Some lines of the group '{group}' lie on each other in the elevation, and count as one bar. "
    "Check that the area is that of all of them together.",
)


def import_mesh(case: Case, path: Path) -> Mesh:
    with about(f"mesh.file: {path.name}"):
        file = read_mesh_file(path)
        points = _in_plane(file, case.mesh.unit)
        edges, _ = cell_edges(file.cells)
        size = round(float(np.median(norm(points[edges[:, 1]] - points[edges[:, 0]]))), 6)
        same = _first_at_same_place(points, file.cells, TOLERANCE * size)
        cells = np.unique(canonical_cells(points, same[file.cells]), axis=0)
    areas = SetNames(file.sets, "cells")
    claims = [_claim(region, points, cells, areas, same) for region in case.regions]
    _check_claims(case, claims, points[cells].mean(axis=1), areas)
    cells, sources = paired(points, cells, _patches(case, claims))
    claims = [claim[sources] for claim in claims]
    region = np.concatenate([np.full(claims[index].sum(), index) for index in region_order(case)])
    cells = np.concatenate([cells[claims[index]] for index in region_order(case)])

    names = SetNames(file.sets, "points", "lines", "edges")
    used = _sets_in_use(case, file, names)
    groups = {name: _group(points, found) for name, found in (names.unambiguous() | used).items()}
    findings = [*file.findings, *_bar_findings(case, file, used, points)]
    if joined := int((same != np.arange(len(same))).sum()):
        findings.append(JOINED_NODES(key="mesh.file", count=joined))
    mesh = canonical_mesh(Mesh(points, cells, region, size, groups=groups, warnings=tuple(findings)))
    with about(f"mesh.file: {path.name}"):
        _check_conforming(mesh)
    return mesh


def _in_plane(file: MeshFile, unit: str) -> Floats:
    """(points, 2) in mm. A mesh drawn in the x-z plane has its z taken as y."""
    if not len(file.cells):
        raise InputError(
            "it holds no triangles or quadrilaterals; mesh it in 2D, and in Gmsh put the surfaces in a physical group"
        )
    if len(file.cells) > MAX_CELLS:
        raise InputError(f"it holds {len(file.cells):,} cells, and the limit is {MAX_CELLS:,}")
    points = file.points * unit_factor(unit, "mm")
    extent = np.ptp(points[np.unique(file.cells)], axis=0)
    if not np.isfinite(extent).all() or extent.max() > 1e7:
        raise InputError("its coordinates are not numbers, or span more than 10 km; check the file and mesh.unit")
    spread = np.flatnonzero(extent > 1e-6 * extent.max())
    if len(spread) != 2:
        raise InputError("its cells do not lie in one plane of the axes; draw the member's elevation in x and y")
    if extent.max() < SMALLEST_MEMBER:
        raise InputError(f'the member is only {extent.max():.3g} mm long; if it was drawn in metres, set unit = "m"')
    return np.round(points[:, [2, 1] if 0 not in spread else spread], 6) + 0.0


def _first_at_same_place(points: Floats, cells: Ints, tolerance: float) -> Ints:
    used, same = np.unique(cells), np.arange(len(points))
    pairs = used[KDTree(points[used]).query_pairs(tolerance, output_type="ndarray")]
    np.minimum.at(same, pairs[:, 1], pairs[:, 0])
    return same


def _claim(region: Region, points: Floats, cells: Ints, areas: SetNames, same: Ints) -> Flags:
    """The cells of the region's group, or those whose centres lie within its outline."""
    if region.group is None:
        claim = shapely.contains_xy(region_shape(region), *points[cells].mean(axis=1).T)
        if not claim.any():
            raise InputError(f"regions.{region.name}: no cell of the mesh file lies within it; check mesh.unit")
        return claim
    if region.holes:
        raise InputError(f"regions.{region.name}.holes: holes cannot be cut in a group; draw them in the mesh file")
    with about(f"regions.{region.name}.group"):
        own = canonical_cells(points, same[areas.find(region.group).rows])
    label = np.unique(np.concatenate([cells, own]), axis=0, return_inverse=True)[1].ravel()
    return np.isin(label[: len(cells)], label[len(cells) :])


def _check_claims(case: Case, claims: list[Flags], centres: Floats, areas: SetNames) -> None:
    unclaimed = ~np.any(claims, axis=0)
    if unclaimed.any():
        raise InputError(
            f"regions: {unclaimed.sum()} cells of the mesh file, the first at {place(centres[unclaimed][0])}, are in "
            f"no region; add a region for them, or take them out of the file. Its groups of cells: {areas.listed()}"
        )
    joins, owner = joining_stage(case), np.full(len(centres), -1)
    for index, (region, claim) in enumerate(zip(case.regions, claims, strict=True)):
        if region.name in joins:
            continue
        if (other := owner[claim].max()) >= 0:
            raise InputError(
                f"regions.{region.name}: it shares cells with region '{case.regions[other].name}'; choose groups that "
                "do not overlap, or install one of them in a stage if it is a jacket"
            )
        owner[claim] = index


def _patches(case: Case, claims: list[Flags]) -> Ints:
    """One number for all the cells that the same regions claim, or -1 where none of these is concrete."""
    is_concrete = np.array([isinstance(case.materials[region.material], Concrete) for region in case.regions])
    patch = np.unique(np.array(claims), axis=1, return_inverse=True)[1].ravel()
    return np.where(np.array(claims)[is_concrete].any(axis=0), patch, -1)


def _sets_in_use(case: Case, file: MeshFile, names: SetNames) -> dict[str, NamedSet]:
    """By the names that the case gives them. A bar can only mean lines."""
    lines = SetNames(file.sets, "lines", "edges")
    users: list[tuple[str, Bar | Support | Load, SetNames]] = [
        *(("bars", bar, lines) for bar in case.bars),
        *(("supports", support, names) for support in case.supports),
        *(("loads", load, names) for load in case.loads),
    ]
    used: dict[str, NamedSet] = {}
    for table, part, known in users:
        if part.group is not None:
            with about(f"{table}.{part.name}.group"):
                found = known.find(part.group)
                if (other := used.setdefault(part.group, found)) is not found:
                    raise InputError(
                        f"'{part.group}' means other lines where a bar uses it; write '{other.name}' for the bar"
                    )
    return used


def _bar_findings(case: Case, file: MeshFile, used: dict[str, NamedSet], points: Floats) -> Iterator[Finding]:
    taken = [edge_keys(np.sort(found.rows)) for found in used.values() if found.kind == "lines"]
    unused = file.bars[~np.isin(edge_keys(np.sort(file.bars)), np.concatenate([np.empty(0, np.int64), *taken]))]
    for x, y in points[unused[:1]].mean(axis=1):
        yield UNUSED_BARS(key="mesh.file", x=x, y=y)
    for bar in case.bars:
        if bar.group is not None:
            lines = points[np.unique(np.sort(used[bar.group].rows), axis=0)]
            merged = shapely.union_all(shapely.linestrings(lines), grid_size=1e-3)
            if merged.length < 0.99 * norm(lines[:, 1] - lines[:, 0]).sum():
                yield BARS_COINCIDE(key=("bars", bar.name, "group"), group=bar.group)


def _group(points: Floats, found: NamedSet) -> Group:
    """In order of position, each line once."""
    ends = np.empty((0, 2, 2)) if found.kind == "points" else points[found.rows]
    backwards = (ends[:, 0, 0] > ends[:, 1, 0]) | ((ends[:, 0, 0] == ends[:, 1, 0]) & (ends[:, 0, 1] > ends[:, 1, 1]))
    segments = np.unique(np.where(backwards[:, None, None], ends[:, ::-1], ends), axis=0)
    places = segments.reshape(-1, 2) if len(segments) else points[found.rows[:, 0]]
    if not np.isfinite(places).all():
        raise InputError("mesh.file: the coordinates of a group are not numbers")
    return Group(np.unique(places, axis=0), segments)


def _check_conforming(mesh: Mesh) -> None:
    """Cells that meet without sharing their nodes would act as a crack that nobody asked for."""
    ends = mesh.nodes[boundary_edges(mesh)[0]]
    along = ends[:, 1] - ends[:, 0]
    beyond = ends.mean(axis=1) + 3 * mesh.tolerance * along[:, ::-1] * [1, -1] / norm(along)[:, None]
    for point in beyond[cell_finder(mesh).locate(beyond)[0] >= 0][:1]:
        raise InputError(
            f"at {place(np.round(point))} cells meet or overlap without sharing their nodes; "
            "mesh the parts together (in Gmsh, with BooleanFragments or Coherence)"
        )
