import numpy as np
import pytest

from fem.errors import InputError
from fem.mesh.build import build_mesh
from fem.mesh.section import check_sections, section_errors

I_SECTION = [[0, 180], [10, 180], [10, 8], [290, 8], [290, 180], [300, 180]]


def test_flanges_between_the_points_are_lost_as_the_closed_form_says(make_case):
    (region,) = make_case({"x": [0, 1200], "y": [0, 300], "thickness": I_SECTION}).regions
    one_cell = np.array([[[0, 0], [1200, 0], [1200, 300], [0, 300]]], float)
    expected = 8 * 300 / (180 * 300 - 172 * 280) - 1, 8 * 300**3 / (180 * 300**3 - 172 * 280**3) - 1
    assert section_errors(region, one_cell) == pytest.approx(expected, abs=1e-3)


def test_a_taper_is_caught_by_cells_of_any_shape(make_case):
    crack = {"name": "g", "path": [[100, 0], [430, 270]]}
    case = make_case({"x": [0, 1200], "y": [0, 300], "thickness": [[0, 100], [300, 400]]}, cracks=[crack])
    mesh = build_mesh(case)
    assert section_errors(case.regions[0], mesh.nodes[mesh.cells]) == pytest.approx((0, 0), abs=1e-3)


def test_thin_flanges_in_a_gmsh_mesh_are_refused(make_case):
    pytest.importorskip("gmsh")
    hole = [[700, 130], [720, 150], [700, 170], [680, 150]]
    case = make_case({"x": [0, 1200], "y": [0, 300], "thickness": I_SECTION, "holes": [hole]})
    with pytest.raises(InputError, match=r"regions\.r0\.thickness: .* too stiff"):
        check_sections(case, build_mesh(case))
