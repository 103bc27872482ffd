"""The spacing and the width of cracks. docs/theory/concrete.md gives the equations.

Throughout, `cell` is the record of what a cell knows of its surroundings.
"""

from __future__ import annotations

from typing import TypeVar

from fem.arrays import Floats
from fem.compiled import kernel, kernel_part
from fem.materials.law import Record, Records

Value = TypeVar("Value", float, Floats)

# EN 1992-1-1:2004 eq. 7.11 for ribbed bars in bending is 3.4 c + 0.17 diameter / ratio. The bars' surface in a unit of
# volume is 4 ratio / diameter.
PER_COVER = 3.4
PER_SURFACE = 4 * 0.17


def spacing_of(cover: Value, surface: Value, widest: Value) -> Value:
    """The bars start cracks and so does the section's own bending, so their numbers for a unit of length add up."""
    between_bars = PER_COVER * cover * surface + PER_SURFACE  # their spacing, times `surface`
    return between_bars * widest / (surface * widest + between_bars)


_spacing_of = kernel_part(spacing_of)


@kernel_part
def crack_spacing(cell: Record, x: float, y: float) -> float:
    """Of cracks whose normal is the unit vector (x, y). Bars count as far as they run that way."""
    surface = cell.surface_xx * x * x + cell.surface_yy * y * y + 2 * cell.surface_xy * x * y
    return _spacing_of(cell.cover, max(surface, 0.0), cell.widest_spacing)


@kernel_part
def crack_width(cell: Record, x: float, y: float) -> float:
    """A crack gathers the crack strain over its spacing."""
    strain = cell.cracked_xx * x * x + cell.cracked_yy * y * y + 2 * cell.cracked_xy * x * y
    return crack_spacing(cell, x, y) * max(strain, 0.0)


@kernel_part
def cell_width(cell: Record, x: float, y: float) -> float:
    """Along the unit vector (x, y)."""
    first = abs(x * cell.span_x1 + y * cell.span_y1)
    return first + abs(x * cell.span_x2 + y * cell.span_y2) + abs(x * cell.span_x3 + y * cell.span_y3)


@kernel
def crack_widths(cells: Records, points: Records, axes: Records, widths: Floats) -> None:
    """Fill the width of the crack on each axis. It is at least the cell's own opening, and nil once that has shut."""
    per_cell = len(points) // len(cells)
    for i in range(len(points)):
        x, y = points[i].cos, points[i].sin
        cell = cells[i // per_cell]
        for k in range(2):
            opening = axes[2 * i + k].opening
            shared = min(crack_width(cell, x, y), opening * crack_spacing(cell, x, y))
            widths[i, k] = max(shared, opening * cell_width(cell, x, y))
            x, y = -y, x
