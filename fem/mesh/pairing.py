"""Joining triangles in pairs. Three-node cells lock where concrete cracks or crushes, and so overstate its strength."""

from __future__ import annotations

import numpy as np

from fem.arrays import Floats, Ints
from fem.mesh.cells import cell_edges, edge_keys
from fem.mesh.tiling import FAIR, quality


def paired(nodes: Floats, cells: Ints, patch: Ints) -> tuple[Ints, Ints]:
    """The cells that are left, and for each the number of one that it was made from.

    Two triangles are joined if they lie in the same `patch` and make a well-shaped quadrilateral. The squarest come
    first. A negative patch is left as it is.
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
