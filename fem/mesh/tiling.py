"""Choosing the best-shaped cells: for a small polygon, and for pairs of triangles."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from fem.arrays import Floats, Ints
from fem.mesh.cells import cell_edges, corner_sines, edge_keys

FAIR = 0.3  # the least quality of a well-shaped cell
TRIANGLE_HANDICAP = 0.6  # a three-node cell is stiffer than a four-node one of the same shape


def quality(nodes: Floats, cells: Ints) -> Floats:
    """The sine of each cell's worst corner: 1 for a rectangle, and 0 or less for a cell that cannot be used."""
    return corner_sines(nodes, cells).min(axis=1)


def tile(nodes: Floats, ring: list[int]) -> list[list[int]]:
    """Cells that fill an anticlockwise ring of a few nodes, chosen for the quality of the worst."""

    def merit(parts: list[list[int]]) -> float:
        cells = np.array(parts)
        return float((quality(nodes, cells) * np.where(cells[:, 2] == cells[:, 3], TRIANGLE_HANDICAP, 1)).min())

    return max(_tilings(ring), key=merit) if len(ring) > 2 else []


def _tilings(ring: list[int]) -> Iterator[list[list[int]]]:
    if len(ring) <= 4:
        yield [(ring + ring[-1:])[:4]]
    for first in range(len(ring) - 2):
        for last in range(first + 2, len(ring) - (first == 0)):
            for one in _tilings(ring[first : last + 1]):
                for other in _tilings(ring[last:] + ring[: first + 1]):
                    yield one + other


def paired(nodes: Floats, cells: Ints, patch: Ints) -> tuple[Ints, Ints]:
    """The cells that are left once triangles are joined in pairs, and for each the number of one that it was made from.

    Three-node cells lock where concrete cracks or crushes. Two are joined if they lie in the same `patch` and make a
    well-shaped quadrilateral. The squarest come first. A negative patch is left as it is.
    """
    triangles = np.flatnonzero((cells[:, 2] == cells[:, 3]) & (patch >= 0))
    edges, owner = cell_edges(cells[triangles])
    owner = triangles[owner]
    apex = cells[owner, :3].sum(axis=1) - edges.sum(axis=1)
    _, left, right = np.intersect1d(edge_keys(edges), edge_keys(edges[:, ::-1]), return_indices=True)
    quadrilaterals = np.column_stack([edges[left, 0], apex[right], edges[left, 1], apex[left]])
    merit = quality(nodes, quadrilaterals).round(6)
    fits = (left < right) & (patch[owner[left]] == patch[owner[right]]) & (merit >= FAIR)
    # Ties go by place, so that the numbering in the file makes no difference.
    order = np.lexsort((*nodes[edges[left]].sum(axis=1).T, -merit))

    cells = cells.copy()
    is_free, is_kept = np.ones((2, len(cells)), bool)
    for pair in order[fits[order]]:
        one, other = owner[left[pair]], owner[right[pair]]
        if is_free[one] and is_free[other]:
            cells[one] = quadrilaterals[pair]
            is_free[one] = is_free[other] = is_kept[other] = False
    return cells[is_kept], np.flatnonzero(is_kept)
