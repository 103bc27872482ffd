"""Four-node and three-node cells: strain from displacement, and force and stiffness from stress.

A cell's strain is its mean strain plus two bending modes (Flanagan and Belytschko 1981), sampled at 2 x 2 points. The
bending modes carry no shear along the cell's own axes, so a cell can bend, or a crack open as a wedge, without locking.
With large displacements the mean strain is Green's, and the bending modes turn with the cell.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fem.arrays import Floats, Ints
from fem.compiled import kernel, kernel_part
from fem.elements.vectors import Address, address, alternate, load_twice, repeat, spare_tile, store
from fem.mesh.search import GAUSS_POINTS, bilinear

CORNERS = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
POINTS_PER_CELL = 4
FUNCTIONS = bilinear(*GAUSS_POINTS.T[..., None])  # (points, nodes)


@dataclass(frozen=True)
class CellShapes:
    modes: Floats  # (cells, 3, 4 nodes): mean d/dx, mean d/dy, and the amplitude of bending
    bending: Floats  # (cells, 4 points, 3 strains, 2): strain from bending in x and in y
    area: Floats  # (cells, 4 points)
    places: Floats  # (cells, 4 points, 2)
    spans: Floats  # (cells, 3, 2): the cell's width along a unit vector n is the sum of |span . n|


def cell_shapes(nodes: Floats, cells: Ints) -> CellShapes:
    corners = nodes[cells]
    triangle = cells[:, 2] == cells[:, 3]
    slopes = CORNERS.T[None] * (1 + GAUSS_POINTS[:, ::-1, None] * CORNERS.T[None, ::-1]) / 4  # (points, 2, nodes)
    jacobian = slopes[None] @ corners[:, None]
    (a, b), (c, d) = np.moveaxis(jacobian, (2, 3), (0, 1))
    area = np.ascontiguousarray(a * d - b * c)
    adjugate = np.array([[d, -b], [-c, a]])  # the inverse times the area
    mean = np.einsum("decp,pen->cdn", adjugate, slopes, optimize=True) / area.sum(axis=1)[:, None, None]
    hourglass = CORNERS[:, 0] * CORNERS[:, 1]
    amplitude = (hourglass - np.einsum("cd,cdn->cn", hourglass @ corners, mean)) / 4
    modes = np.concatenate([mean, amplitude[:, None]], axis=1)
    modes[triangle, :, 2] += modes[triangle, :, 3]
    modes[triangle, :, 3] = modes[triangle, 2] = 0.0

    edges = np.roll(corners, -1, axis=1) - corners
    spans = np.stack([edges[:, 0] - edges[:, 2], edges[:, 1] - edges[:, 3], np.zeros_like(edges[:, 0])], axis=1) / 2
    spans[triangle] = edges[triangle][:, [0, 1, 3]] / 2
    hourglass_gradient = (
        np.einsum("decp,pe->cpd", adjugate, GAUSS_POINTS[:, ::-1]) * (~triangle[:, None] / area)[..., None]
    )
    bending = np.ascontiguousarray(_bending_strain(hourglass_gradient, spans))
    return CellShapes(np.ascontiguousarray(modes), bending, area, FUNCTIONS @ corners, spans)


def _bending_strain(gradient: Floats, spans: Floats) -> Floats:
    dx = gradient[..., 0]
    dy = gradient[..., 1]
    zero = np.zeros_like(gradient[..., 0])
    strain = np.stack([np.stack(pair, axis=-1) for pair in ((dx, zero), (zero, dy), (dy, dx))], axis=2)
    sides = spans[:, :2, 0] + 1j * spans[:, :2, 1]
    axis = (sides[:, 0] / abs(sides[:, 0]) - 1j * sides[:, 1] / abs(sides[:, 1])) ** 2
    cos = axis.real / abs(axis)
    sin = axis.imag / abs(axis)  # of twice the angle of the cell's axes
    shear = np.einsum("cs,cpsq->cpq", np.stack([-sin, sin, cos], axis=1), strain)
    return strain - np.einsum("cs,cpq->cpsq", np.stack([-sin / 2, sin / 2, cos], axis=1), shear)


@kernel_part
def _deformation(modes: Address, nodes: np.ndarray, u: Address, cell: int) -> tuple[float, ...]:
    """The mean displacement gradient (xx, xy, yx, yy) and the two bending amplitudes."""
    xx = xy = yx = yy = bend_x = bend_y = 0.0
    for n in range(4):
        dof = 2 * np.int64(nodes[np.uint64(cell), n])
        at = 12 * cell + n
        ux = u[dof]
        uy = u[dof + 1]
        dx = modes[at]
        dy = modes[at + 4]
        bend = modes[at + 8]
        xx = xx + dx * ux
        xy = xy + dy * ux
        bend_x = bend_x + bend * ux
        yx = yx + dx * uy
        yy = yy + dy * uy
        bend_y = bend_y + bend * uy
    return xx, xy, yx, yy, bend_x, bend_y


# The kernels below index flat memory, so that the compiler knows every stride. Shapes are as in CellShapes; strain and
# stress are (cells, 4 points, 3), and moduli (cells, 4 points, 6).


@kernel
def strains(
    modes: Floats, bending: Floats, nodes: np.ndarray, u: Floats, large: bool, birth: Floats, strain: Floats,
    first: int, last: int,
) -> None:  # fmt: skip
    """Strain since `birth`, which is empty if all points date from the start."""
    bent = address(bending)
    born = address(birth)
    out = address(strain)
    for cell in range(first, last):
        xx, xy, yx, yy, p, q = _deformation(address(modes), nodes, address(u), cell)
        exx = xx
        eyy = yy
        exy = xy + yx
        if large:
            exx = exx + (xx * xx + yx * yx) / 2
            eyy = eyy + (xy * xy + yy * yy) / 2
            exy = exy + xx * xy + yx * yy
            p, q = (1 + xx) * p + yx * q, xy * p + (1 + yy) * q
        for point in range(4):
            at = 12 * cell + 3 * point
            out[at] = exx + bent[2 * at] * p + bent[2 * at + 1] * q
            out[at + 1] = eyy + bent[2 * at + 2] * p + bent[2 * at + 3] * q
            out[at + 2] = exy + bent[2 * at + 4] * p + bent[2 * at + 5] * q
    if len(birth):
        for at in range(12 * first, 12 * last):
            out[at] -= born[at]


@kernel
def cell_forces(
    modes: Floats, bending: Floats, nodes: np.ndarray, u: Floats, large: bool, volume: Floats, stress: Floats,
    forces: Floats, first: int, last: int,
) -> None:  # fmt: skip
    """At each cell's corners, (cells, 4, xy)."""
    mode = address(modes)
    bent = address(bending)
    weight = address(volume)
    sigma = address(stress)
    out = address(forces)
    for cell in range(first, last):
        sxx = syy = sxy = mp = mq = 0.0
        for point in range(4):
            w = weight[4 * cell + point]
            at = 12 * cell + 3 * point
            a = w * sigma[at]
            b = w * sigma[at + 1]
            c = w * sigma[at + 2]
            sxx = sxx + a
            syy = syy + b
            sxy = sxy + c
            mp += bent[2 * at] * a + bent[2 * at + 2] * b + bent[2 * at + 4] * c
            mq += bent[2 * at + 1] * a + bent[2 * at + 3] * b + bent[2 * at + 5] * c
        on_x = (sxx, sxy, mp)
        on_y = (sxy, syy, mq)
        if large:
            xx, xy, yx, yy, p, q = _deformation(mode, nodes, address(u), cell)
            xx = 1 + xx
            yy = 1 + yy
            on_x = (xx * sxx + xy * sxy + p * mp, xx * sxy + xy * syy + p * mq, xx * mp + xy * mq)
            on_y = (yx * sxx + yy * sxy + q * mp, yx * sxy + yy * syy + q * mq, yx * mp + yy * mq)
        for n in range(4):
            at = 12 * cell + n
            dx = mode[at]
            dy = mode[at + 4]
            bend = mode[at + 8]
            out[8 * cell + 2 * n] = dx * on_x[0] + dy * on_x[1] + bend * on_x[2]
            out[8 * cell + 2 * n + 1] = dx * on_y[0] + dy * on_y[1] + bend * on_y[2]


@kernel
def add_to_nodes(nodes: np.ndarray, at_corners: Floats, forces: Floats) -> None:
    """Cells share nodes, so this part alone is not shared among threads."""
    given = address(at_corners)
    out = address(forces)
    for cell in range(len(nodes)):
        for n in range(4):
            dof = 2 * np.int64(nodes[cell, n])
            out[dof] += given[8 * cell + 2 * n]
            out[dof + 1] += given[8 * cell + 2 * n + 1]


@kernel
def stiffness(
    modes: Floats, bending: Floats, nodes: np.ndarray, u: Floats, large: bool, volume: Floats, moduli: Floats,
    values: Floats, first: int, last: int,
) -> None:  # fmt: skip
    """The lower triangle of each cell's matrix by rows, (cells, 36), without the stiffness due to stress.

    A vector holds the rate at which a strain or a stress changes with each of the cell's eight unknowns.
    """
    mode = address(modes)
    bent = address(bending)
    weight = address(volume)
    d = address(moduli)
    out = address(values)
    rates = spare_tile()
    for cell in range(first, last):
        xx = xy = yx = yy = p = q = 0.0
        if large:
            xx, xy, yx, yy, p, q = _deformation(mode, nodes, address(u), cell)
        dx = load_twice(mode, 12 * cell)
        dy = load_twice(mode, 12 * cell + 4)
        bend = load_twice(mode, 12 * cell + 8)
        along_x = alternate(1 + xx, yx)
        along_y = alternate(xy, 1 + yy)
        amplitude = alternate(p, q)
        exx = dx * along_x
        eyy = dy * along_y
        exy = dy * along_x + dx * along_y
        ep = bend * along_x + dx * amplitude
        eq = bend * along_y + dy * amplitude
        sxx = syy = sxy = mp = mq = repeat(0.0)
        for point in range(4):
            w = weight[4 * cell + point]
            at = 24 * cell + 6 * point
            e0 = (exx + ep * bent[at] + eq * bent[at + 1]) * w
            e1 = (eyy + ep * bent[at + 2] + eq * bent[at + 3]) * w
            e2 = (exy + ep * bent[at + 4] + eq * bent[at + 5]) * w
            a = e0 * d[at] + e1 * d[at + 1] + e2 * d[at + 2]
            b = e0 * d[at + 1] + e1 * d[at + 3] + e2 * d[at + 4]
            c = e0 * d[at + 2] + e1 * d[at + 4] + e2 * d[at + 5]
            sxx = sxx + a
            syy = syy + b
            sxy = sxy + c
            mp = mp + a * bent[at] + b * bent[at + 2] + c * bent[at + 4]
            mq = mq + a * bent[at + 1] + b * bent[at + 3] + c * bent[at + 5]
        store(rates, 0, exx)
        store(rates, 8, eyy)
        store(rates, 16, exy)
        store(rates, 24, ep)
        store(rates, 32, eq)
        for row in range(8):  # each is stored whole, and the next overwrites what lies beyond its diagonal
            mean = sxx * rates[row] + syy * rates[8 + row] + sxy * rates[16 + row]
            store(out, 36 * cell + row * (row + 1) // 2, mean + mp * rates[24 + row] + mq * rates[32 + row])
