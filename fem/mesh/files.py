"""Reading a mesh file into points, first-order cells and named sets, whatever its format."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

import meshio
import numpy as np

from fem.arrays import Floats, Ints
from fem.errors import InputError
from fem.mesh.abaqus import read_abaqus

MAX_FILE_BYTES = 200_000_000
_MOST_TAGS = 200  # an array with more distinct values holds numbers, not groups
_TAG_ARRAYS = ("gmsh:physical", "nastran:ref", "medit:ref", "CellEntityIds")
_CORNERS = {"vertex": [0], "line": [0, 1], "triangle": [0, 1, 2, 2], "quad": [0, 1, 2, 3]}


@dataclass(frozen=True)
class Elements:
    """Indices of points."""

    vertices: Ints  # (vertices, 1)
    lines: Ints  # (lines, 2)
    cells: Ints  # (cells, 4) in the file's own direction; a triangle repeats its third point


@dataclass(frozen=True)
class MeshFile:
    points: Floats  # (points, 2 or 3) in the file's unit
    cells: Ints
    groups: dict[str, Elements]


def read_mesh_file(path: Path) -> MeshFile:
    """Raises InputError, and prints nothing, whatever the file holds."""
    try:
        if not path.is_file():
            raise InputError("there is no such file; its path is taken from the folder of the case file")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"it is larger than the limit of {MAX_FILE_BYTES // 10**6} MB; use fewer cells")
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()), warnings.catch_warnings(action="ignore"):
            return _tidy(_read(path))
    except InputError:
        raise
    except (Exception, SystemExit) as error:  # meshio meets a bad file with any exception, or by exiting
        raise InputError(_why_unreadable(error)) from error


def _why_unreadable(error: BaseException) -> str:
    if "gmsh:physical" in str(error):
        return "only some of its elements are in physical groups; save it from Gmsh without Mesh.SaveAll"
    detail = f" ({str(error)[:120]})" if isinstance(error, Exception) and str(error) else ""
    return f"it cannot be read as a mesh{detail}; check that it is whole and has the extension of its format"


def _read(path: Path) -> meshio.Mesh:
    suffix = path.suffix.lower()
    if suffix == ".inp":
        return read_abaqus(_text(path))
    if suffix in (".bdf", ".nas", ".fem"):
        # Many programs write the bulk data alone, and without the closing card meshio may never return.
        bulk = _text(path).upper().rpartition("BEGIN BULK")[2]
        return meshio.nastran.read(io.StringIO(f"BEGIN BULK\n{bulk}\nENDDATA\n"))
    return meshio.read(path, "gmsh" if suffix == ".msh" else None)


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8-sig", errors="replace")


def _tidy(mesh: meshio.Mesh) -> MeshFile:
    points = np.asarray(mesh.points, float)
    blocks = [_first_order(block, points) for block in mesh.cells]
    if any(block.size and not 0 <= block.min() <= block.max() < len(points) for block in blocks):
        raise InputError("an element refers to a node that the file does not hold")
    members: dict[str, list[Ints]] = {}
    for name, chosen in _cell_sets(mesh, blocks):
        members.setdefault(name, []).extend(chosen)
    for name, nodes in _point_sets(mesh):
        members.setdefault(name, []).append(np.reshape(nodes, (-1, 1)))
    groups = {name: _elements(parts) for name, parts in members.items() if any(map(len, parts))}
    return MeshFile(points, _elements(blocks).cells, groups)


def _elements(blocks: list[Ints]) -> Elements:
    def of_width(width: int) -> Ints:
        return np.concatenate([np.empty((0, width), np.int64), *(part for part in blocks if part.shape[1] == width)])

    return Elements(of_width(1), of_width(2), of_width(4))


def _first_order(block: meshio.CellBlock, points: Floats) -> Ints:
    """The corners alone."""
    shape = block.type.rstrip("0123456789")
    if shape not in _CORNERS:
        raise InputError(f"it holds cells of type '{block.type}'; mesh the elevation in triangles and quadrilaterals")
    data = np.asarray(block.data, np.int64)
    if block.type == "line3":  # formats differ in where they list the middle node
        pairs = data[:, [[0, 1], [0, 2]]]
        spans = points[pairs[..., 0]] - points[pairs[..., 1]]
        return pairs[np.arange(len(data)), np.linalg.norm(spans, axis=-1).argmax(axis=1)]
    return data[:, _CORNERS[shape]]


def _cell_sets(mesh: meshio.Mesh, blocks: list[Ints]) -> Iterator[tuple[str, list[Ints]]]:
    for name, indices in mesh.cell_sets.items():
        if not name.startswith("gmsh:"):
            chosen = zip(blocks, indices, strict=False)
            yield name, [block[np.asarray(index, np.int64)] for block, index in chosen if index is not None]
    tags = [np.size(entry) == 2 and tuple(np.ravel(entry)) for entry in mesh.field_data.values()]
    physical_names = dict(zip(tags, mesh.field_data, strict=True))
    for array, by_block in mesh.cell_data.items():
        for value, name in _tags(array, np.concatenate(by_block)):
            for source, block, values in zip(mesh.cells, blocks, by_block, strict=True):
                known = physical_names.get((value, source.dim)) if array == "gmsh:physical" else None
                yield known or name, [block[np.ravel(values) == value]]


def _point_sets(mesh: meshio.Mesh) -> Iterator[tuple[str, Ints]]:
    for name, nodes in mesh.point_sets.items():
        yield name, np.asarray(nodes, np.int64)
    for array, values in mesh.point_data.items():
        for value, name in _tags(array, values) if array not in _TAG_ARRAYS else ():
            yield name, np.flatnonzero(values == value)


def _tags(array: str, values: np.ndarray) -> list[tuple[int, str]]:
    """The groups that a data array marks: each one's value and name."""
    distinct = np.unique(values)
    whole_numbers = values.size == len(values) and bool((distinct % 1 == 0).all())
    if array in _TAG_ARRAYS:
        return [(int(value), str(int(value))) for value in distinct if value > 0]
    if not whole_numbers or len(distinct) > _MOST_TAGS or array.startswith("gmsh:"):
        return []
    flag = [(1, array)] if set(distinct) <= {0, 1} else []
    return flag + [(int(value), f"{array}={int(value)}") for value in distinct]
