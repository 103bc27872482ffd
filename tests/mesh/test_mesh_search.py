import numpy as np
import pytest
import shapely

from fem.mesh.search import CellFinder

HOLE = shapely.box(500, 100, 700, 200)
SHAPE = shapely.box(0, 0, 1200, 300) - HOLE


@pytest.fixture(scope="module")
def mesh(make_mesh):
    """The crack brings triangles and distorted quadrilaterals."""
    outline = {"x": [0, 1200], "y": [0, 300], "holes": [HOLE.exterior.coords[:-1]]}
    return make_mesh(outline, cracks=[{"name": "g", "path": [[100, 0], [430, 270]]}])


def test_shape_functions_give_back_the_point(mesh):
    points = np.random.default_rng(0).uniform([-50, -50], [1250, 350], (4000, 2))
    cells, weights = CellFinder(mesh).locate(points)
    inside = cells >= 0
    assert np.array_equal(inside, shapely.dwithin(SHAPE, shapely.points(points), mesh.tolerance))
    assert (mesh.cells[cells[inside], 2] == mesh.cells[cells[inside], 3]).any()
    assert np.einsum("nk,nkd->nd", weights, mesh.nodes[mesh.cells[cells]])[inside] == pytest.approx(points[inside])
    assert weights.sum(axis=1) == pytest.approx(1.0 * inside)
    assert weights.min() > -2e-3


def test_the_surface_is_inside_and_a_millimetre_beyond_is_not(mesh):
    cells, _ = CellFinder(mesh).locate([[0, 0], [1200, 300], [600, 100], [33, -1e-6], [33, -1], [600, 101]])
    assert (cells >= 0).tolist() == [True, True, True, True, False, False]


@pytest.mark.parametrize("seed", range(20))
def test_a_trace_covers_its_path_cell_by_cell(mesh, seed):
    rng = np.random.default_rng(seed)
    path = rng.uniform([-50, -50], [1250, 350], (4, 2))
    path = 25 * np.round(path / 25) if seed % 2 else path  # through nodes and along edges
    finder = CellFinder(mesh)
    pieces = finder.trace(path)
    inside = pieces.cell >= 0
    sides = shapely.linestrings(np.stack([path[:-1], path[1:]], axis=1))
    assert pieces.start[1:] == pytest.approx(pieces.end[:-1])
    assert np.array([pieces.start[0], pieces.end[-1]]) == pytest.approx(path[[0, -1]])
    assert pieces.length.min() > mesh.tolerance
    assert pieces.length[inside].sum() == pytest.approx(
        shapely.length(shapely.intersection(sides, SHAPE)).sum(), abs=0.2
    )
    for ends in (pieces.start, pieces.end):
        assert finder.weights(pieces.cell, ends).min() > -0.01


@pytest.mark.parametrize("y", [0, 50, 300])
def test_a_piece_along_an_edge_appears_once(make_mesh, y):
    pieces = CellFinder(make_mesh()).trace([[0, y], [1200, y]])
    assert pieces.length == pytest.approx(np.full(48, 25))
    assert (pieces.cell >= 0).all()


def test_separate_segments_are_traced_in_one_call(make_mesh):
    start, end = np.array([[10.0, 0], [20, 0], [20, 0]]), np.array([[10.0, 20], [20, 0], [20, 60]])
    assert CellFinder(make_mesh()).trace_segments(start, end).segment.tolist() == [0, 2, 2, 2]


def test_where_cells_overlap_the_earlier_wins(make_mesh):
    whole = {"x": [0, 1200], "y": [0, 300]}
    mesh = make_mesh(whole, whole, stages=[{"name": "cast", "install": ["r0"]}])
    assert mesh.region[CellFinder(mesh).locate([[40, 40]])[0]] == 1
