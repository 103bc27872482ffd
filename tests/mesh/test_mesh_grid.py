from itertools import pairwise

import numpy as np
import pytest
import shapely

from fem.errors import InputError
from fem.mesh.cells import areas


def lines(mesh, axis):
    return np.unique(mesh.nodes[:, axis])


def supports(*xs, plate):
    return [{"name": f"s{x}", "at": [x, 0], "fix": "xy", **({"plate": plate} if plate else {})} for x in xs]


def test_default_is_twelve_square_cells_over_the_depth(make_mesh):
    mesh = make_mesh()
    assert lines(mesh, 0) == pytest.approx(np.arange(49) * 25)
    assert lines(mesh, 1) == pytest.approx(np.arange(13) * 25)


@pytest.mark.parametrize(("length", "depth"), [(1200, 300), (300, 1200)])
def test_nodes_are_numbered_across_the_depth(make_mesh, length, depth):
    mesh = make_mesh({"x": [0, length], "y": [0, depth]})
    assert np.ptp(mesh.cells, axis=1).max() == 14


def test_default_size_is_capped_for_long_small_and_deep_members(make_mesh):
    assert len(make_mesh({"x": [0, 20_000], "y": [0, 400]}).cells) < 4500
    assert make_mesh({"x": [0, 400], "y": [0, 80]}).size == 10
    band = 2 * 26_921 * 0.1346 / 2.355**2  # 2 E Gf / ft^2, with the Model Code's values for fc = 30 MPa
    assert make_mesh({"x": [0, 36_000], "y": [0, 24_000]}).size == pytest.approx(0.4 * band, rel=0.002)


def test_a_frame_is_sized_by_its_limbs(make_mesh):
    mesh = make_mesh({"x": [0, 400], "y": [0, 5000]}, {"x": [400, 6000], "y": [4600, 5000]})
    assert 400 / mesh.size >= 6


def test_lines_stand_at_plates_points_laminate_ends_and_changes_of_thickness(make_mesh):
    mesh = make_mesh(
        {"x": [0, 1200], "y": [0, 300], "thickness": [[0, 400], [7, 400], [7, 100], [300, 100]]},
        supports=supports(110, plate=66) + supports(1093, plate=None),
        laminates=[{"name": "l", "material": "s", "width": 50, "thickness": 2, "path": [[211, 0], [987, 0]]}],
    )
    assert {77, 143, 211, 987, 1093} <= set(lines(mesh, 0))
    assert 7 in lines(mesh, 1)


def test_an_end_plate_brings_lines_over_the_depth(make_mesh):
    tendon = {"name": "t", "material": "s", "area": 100, "path": [[0, 95], [1200, 95]], "bond": "unbonded", "plate": 84}
    assert {53, 137} <= set(lines(make_mesh(tendons=[tendon]), 1))


def test_a_line_that_would_leave_a_sliver_is_dropped_and_symmetry_kept(make_mesh):
    xs = lines(make_mesh(supports=supports(44, 131, 1069, 1156, plate=80)), 0)
    assert np.diff(xs).min() >= 0.4 * 25
    assert xs == pytest.approx(1200 - xs[::-1])


@pytest.mark.parametrize("seed", range(25))
def test_random_stacks_of_rectangles_with_an_opening_are_tiled(make_mesh, assert_tiles, seed):
    rng = np.random.default_rng(seed)
    levels = np.cumsum([0, *rng.uniform(30, 300, rng.integers(1, 5))])
    boxes = [shapely.box(rng.uniform(0, 400), a, rng.uniform(900, 2000), b) for a, b in pairwise(levels)]
    outlines = [{"x": box.bounds[::2], "y": box.bounds[1::2]} for box in boxes]
    hole = shapely.box(rng.uniform(450, 600), levels[1] * 0.3, rng.uniform(650, 850), levels[1] * 0.7)
    outlines[0]["holes"] = [hole.exterior.coords[:-1]]
    mesh = make_mesh(*outlines, mesh={"size": rng.uniform(15, 80)})
    assert_tiles(mesh, shapely.union_all(boxes) - hole)
    by_region = np.bincount(mesh.region, areas(mesh.nodes[mesh.cells]))
    assert by_region == pytest.approx([(box - hole).area for box in boxes])
    assert np.ptp(mesh.nodes[mesh.cells], axis=1).max() <= 1.5 * mesh.size


def test_a_stepped_polygon_needs_no_triangles(make_mesh, assert_tiles):
    corners = [[300, 0], [1200, 0], [1200, 300], [0, 300], [0, 140], [300, 140]]
    mesh = make_mesh({"polygon": corners})
    assert_tiles(mesh, shapely.Polygon(corners))
    assert (mesh.cells[:, 2] != mesh.cells[:, 3]).all()


def test_regions_that_miss_by_rounding_are_joined(make_mesh):
    mesh = make_mesh({"x": [0, 1200], "y": [0, 200]}, {"x": [0, 1200], "y": [200.001, 300]})
    assert len(mesh.nodes) == 49 * 13


def test_a_jacket_has_its_own_cells_on_shared_nodes_and_they_come_last(make_mesh):
    jacket, beam = {"x": [200, 1000], "y": [-50, 200]}, {"x": [0, 1200], "y": [0, 300]}
    mesh = make_mesh(jacket, beam, stages=[{"name": "cast", "install": ["r0"]}], mesh={"size": 50})
    assert mesh.region.tolist() == [1] * 24 * 6 + [0] * 16 * 5
    assert len(mesh.nodes) == 25 * 7 + 17


@pytest.mark.parametrize(
    ("outlines", "message"),
    [
        ([{"x": [0, 1200], "y": [0, 300]}, {"x": [0, 1200], "y": [250, 400]}], "regions.r1: it overlaps region 'r0'"),
        ([{"x": [0, 1200], "y": [0, 300], "holes": [[[0, 400], [90, 400], [90, 490]]]}], "holes: a hole lies outside"),
        ([{"x": [0, 1200], "y": [0, 300]}, {"x": [0, 1200], "y": [300, 300.002]}], "regions.r1: it is too thin"),
        ([{"polygon": [[0, 0], [900, 300], [1200, 0], [0, 300]]}], "polygon.*crosses itself"),
    ],
)
def test_bad_outlines_are_refused(make_mesh, outlines, message):
    with pytest.raises(InputError, match=message):
        make_mesh(*outlines)


def test_too_many_cells_are_refused_before_they_are_made(make_mesh):
    with pytest.raises(InputError, match=r"mesh\.size: .*limit is 500,000"):
        make_mesh({"x": [0, 1e6], "y": [0, 1e6]}, mesh={"size": 1})


def test_a_wall_of_200_000_unknowns_is_allowed(make_mesh):
    assert 2 * len(make_mesh({"x": [0, 3200], "y": [0, 3200]}, mesh={"size": 10}).nodes) > 200_000
