"""Sparse Cholesky factorisation in dense tiles of 8 x 8, looking left.

Only tiles that can hold a non-zero are stored, so the same kernels serve a band, a ragged profile and a nested
dissection. A column of tiles is stored from its diagonal down, and each tile by columns. Once factorised, a diagonal
tile holds the transposed inverse of its triangle.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from fem.arrays import Floats, Ints
from fem.compiled import kernel, kernel_part
from fem.elements.threads import side_by_side
from fem.elements.vectors import (
    LANES,
    Address,
    Vector,
    add_scaled,
    address,
    column_sums,
    load,
    load_tile,
    repeat,
    repeat_column,
    spare_tile,
    store,
    times_column,
    times_row,
)
from fem.solve.linear.ordering import Ordering

TILE = LANES * LANES
VISITS_PER_TILE = 5  # reading a tile in the solves that one factorisation serves costs about so many products


def column_heights(ordering: Ordering, rows: Ints, columns: Ints) -> Ints:
    """How many tiles the factor has in each of its columns."""
    heights = np.zeros(ordering.size // LANES, np.int64)
    _trace_fill(ordering.rank // LANES, rows, columns, heights, heights[:0])
    return heights


def cost(heights: Ints) -> int:
    """Of one factorisation and its solves, in products of two tiles."""
    return int((heights * (heights + 1) // 2 + VISITS_PER_TILE * heights).sum())


class TileFactor:
    def __init__(self, ordering: Ordering, rows: Ints, columns: Ints) -> None:
        self._ordering = ordering
        heights = column_heights(ordering, rows, columns)
        count = len(heights)
        starts = np.append(0, np.cumsum(heights))
        tile_rows = np.empty(starts[-1], np.int64)
        tile_columns = np.repeat(np.arange(count), heights)
        _trace_fill(ordering.rank // LANES, rows, columns, starts[:-1].copy(), tile_rows)
        self._keys = tile_columns * count + tile_rows
        by_row = np.argsort(tile_rows, kind="stable")  # each row's tiles from the left, ending on the diagonal
        row_starts = np.searchsorted(tile_rows[by_row], np.arange(count + 1))
        self._pattern = (starts, tile_rows, row_starts, by_row, tile_columns[by_row])
        self.values = _aligned(TILE * len(tile_rows))
        self._work = _aligned(ordering.size)

    def slots(self, rows: Ints, columns: Ints) -> Ints:
        i = self._ordering.rank[rows]
        j = self._ordering.rank[columns]
        i, j = np.maximum(i, j), np.minimum(i, j)
        tile = np.searchsorted(self._keys, j // LANES * (self._ordering.size // LANES) + i // LANES)
        return TILE * tile + LANES * (j % LANES) + i % LANES

    def factorise(self, shift: float) -> bool:
        job = partial(_factorise, self.values, *self._pattern, shift)
        return all(all(side_by_side(job, wave)) for wave in self._ordering.waves)

    def solve(self, right: Floats) -> Floats:
        work = self._work
        waves = self._ordering.waves
        _reorder(right, self._ordering.rank, work)
        self._sweep(partial(_forward, self.values, *self._pattern, work), waves)
        self._sweep(partial(_backward, self.values, *self._pattern[:2], work), waves[::-1])
        return work.take(self._ordering.rank, mode="clip")  # the quickest mode

    @staticmethod
    def _sweep(job: Callable[[int, int], None], waves: list[list[tuple[int, int]]]) -> None:
        for wave in waves:
            side_by_side(job, wave)


def _aligned(count: int) -> Floats:
    """Zeros that begin on a cache line, so that no vector straddles two."""
    room = np.zeros(count + LANES)
    return room[-room.ctypes.data % 64 // room.itemsize :][:count]


@kernel
def _reorder(values: Floats, rank: Ints, ordered: Floats) -> None:
    for i in range(len(ordered)):
        ordered[i] = 0.0
    for i in range(len(rank)):
        ordered[np.uint64(rank[i])] = values[i]


@kernel
def _trace_fill(tile_of: Ints, rows: Ints, columns: Ints, cursor: Ints, tile_rows: Ints) -> None:
    """Advance each column's cursor past its tiles, and note their rows unless `tile_rows` is empty.

    A row's tiles lie on the paths from the matrix's own entries up the elimination tree (Liu 1986).
    """
    count = len(cursor)
    newest = np.empty(count, np.int64)
    older = np.empty(len(rows), np.int64)  # a linked list of each row's entries
    parent = np.empty(count, np.int64)
    seen = np.empty(count, np.int64)
    for row in range(count):
        newest[row] = parent[row] = seen[row] = -1
    for entry in range(len(rows)):
        row = max(tile_of[rows[entry]], tile_of[columns[entry]])
        older[entry] = newest[row]
        newest[row] = entry
    for row in range(count):
        entry = newest[row]
        column = row
        while True:
            while column >= 0 and seen[column] != row:
                if len(tile_rows):
                    tile_rows[cursor[column]] = row
                cursor[column] = cursor[column] + 1
                seen[column] = row
                if parent[column] < 0 and column != row:
                    parent[column] = row
                column = parent[column]
            if entry < 0:
                break
            entry, column = older[entry], min(tile_of[rows[entry]], tile_of[columns[entry]])


@kernel_part
def _eliminated(a: Address, tile: int, triangle: Address, diagonal: int, column: int) -> Vector:
    """A column of a tile, less what the columns before it account for."""
    rest = load(a, tile + LANES * column)
    for k in range(column):
        rest = rest - load(a, tile + LANES * k) * triangle[diagonal + LANES * k + column]
    return rest


@kernel_part
def _factorise_diagonal(a: Address, diagonal: int) -> bool:
    """Leaves the lower triangle's factor, with the reciprocals of its diagonal."""
    for column in range(LANES):
        rest = _eliminated(a, diagonal, a, diagonal, column)
        at = diagonal + LANES * column
        store(a, at, rest)
        if not 0 < a[at + column] < math.inf:
            return False
        scale = 1 / math.sqrt(a[at + column])
        store(a, at, rest * scale)
        a[at + column] = scale
    return True


@kernel_part
def _divide(a: Address, tile: int, triangle: Address, diagonal: int) -> None:
    """Multiply a tile from the right by the transposed inverse of a factorised diagonal tile."""
    for column in range(LANES):
        rest = _eliminated(a, tile, triangle, diagonal, column)
        store(a, tile + LANES * column, rest * triangle[diagonal + (LANES + 1) * column])


@kernel_part
def _invert(a: Address, diagonal: int, spare: Address) -> None:
    for column in range(LANES):
        store(spare, LANES * column, repeat(0.0))
        spare[(LANES + 1) * column] = 1.0
    _divide(spare, 0, a, diagonal)
    for column in range(LANES):
        store(a, diagonal + LANES * column, load(spare, LANES * column))


@kernel
def _factorise(
    values: Floats, starts: Ints, rows: Ints, row_starts: Ints, by_row: Ints, columns: Ints, shift: float, first: int,
    last: int,
) -> bool:  # fmt: skip
    """Factorise a range of columns. It writes only to them, and reads only those on which they depend."""
    a = address(values)
    place = np.empty(len(starts), np.int64)
    spare = spare_tile()
    for j in range(first, last):
        diagonal = TILE * starts[j]
        for k in range(LANES):
            at = diagonal + (LANES + 1) * k
            a[at] = a[at] * (1 + shift) if a[at] != 0 else 1.0
        for tile in range(starts[j], starts[j + 1]):
            place[rows[tile]] = TILE * tile
        for entry in range(row_starts[j], row_starts[j + 1] - 1):
            left = by_row[entry]
            for tile in range(left, starts[columns[entry] + 1]):
                below = load_tile(a, TILE * tile)
                target = place[np.uint64(rows[np.uint64(tile)])]
                for k in range(LANES):
                    store(a, target + LANES * k, load(a, target + LANES * k) - times_row(below, a, TILE * left + k))
        if not _factorise_diagonal(a, diagonal):
            return False
        for tile in range(starts[j] + 1, starts[j + 1]):
            _divide(a, TILE * tile, a, diagonal)
        _invert(a, diagonal, spare)
    return True


@kernel
def _forward(
    values: Floats, starts: Ints, rows: Ints, row_starts: Ints, by_row: Ints, columns: Ints, work: Floats, first: int,
    last: int,
) -> None:  # fmt: skip
    """It writes only to its own range of `work`, and so fetches what earlier ranges could not hand on."""
    a = address(values)
    x = address(work)
    for j in range(first, last):
        rest = load(x, LANES * j)
        entry = row_starts[j]
        while columns[entry] < first:
            rest = rest - times_column(load_tile(a, TILE * by_row[entry]), x, LANES * columns[entry])
            entry += 1
        scaled = add_scaled(repeat_column(repeat(0.0)), load_tile(a, TILE * starts[j]), rest)
        store(x, LANES * j, column_sums(scaled))
        for tile in range(starts[j] + 1, starts[j + 1]):
            row = rows[np.uint64(tile)]
            if row >= last:
                break
            store(x, LANES * row, load(x, LANES * row) - times_column(load_tile(a, TILE * tile), x, LANES * j))


@kernel
def _backward(values: Floats, starts: Ints, rows: Ints, work: Floats, first: int, last: int) -> None:
    a = address(values)
    x = address(work)
    for j in range(last - 1, first - 1, -1):
        sums = repeat_column(repeat(0.0))
        for tile in range(starts[j + 1] - 1, starts[j], -1):
            sums = add_scaled(sums, load_tile(a, TILE * tile), load(x, LANES * rows[np.uint64(tile)]))
        store(x, LANES * j, load(x, LANES * j) - column_sums(sums))
        store(x, LANES * j, times_column(load_tile(a, TILE * starts[j]), x, LANES * j))
