"""One 1200 x 300 beam of 8 x 2 cells, in many formats and with many quirks."""

import sys

import meshio
import numpy as np
import pytest

from fem.case.model import Bar
from fem.errors import InputError
from fem.mesh.boundary import bar_paths, group_nodes
from fem.mesh.cells import areas
from fem.mesh.readers import text

POINTS = np.array([[x, y] for x in range(0, 1201, 150) for y in (0, 150, 300)], float)
QUADS = np.array([[n, n + 3, n + 4, n + 1] for n in range(24) if n % 3 < 2])
GROUPS = ({"group": "web"}, {"group": "flange"})


@pytest.fixture
def load(make_mesh):
    def read(path, *regions, unit="mm", **tables):
        return make_mesh(*regions, mesh={"file": str(path), "unit": unit}, **tables)

    return read


@pytest.fixture
def vtu(tmp_path):
    def write(points=POINTS, cells=None, **data):
        points = np.pad(points, [(0, 0), (0, 3 - points.shape[1])])
        meshio.write_points_cells(tmp_path / "beam.vtu", points, cells or {"quad": QUADS}, **data)
        return tmp_path / "beam.vtu"

    return write


@pytest.fixture
def from_gmsh(tmp_path):
    """Written by Gmsh itself, with a group that overlaps the others and a bar that does not follow the cells."""
    gmsh = pytest.importorskip("gmsh")

    def write(name, order=1, numbered=(), **options):
        gmsh.initialize(interruptible=False)
        gmsh.option.setNumber("General.Terminal", 0)
        model = gmsh.model
        web, flange = (model.occ.addRectangle(0, y, 0, 1200, 150) for y in (0, 150))
        model.occ.removeAllDuplicates()
        bar = model.occ.addLine(model.occ.addPoint(1170, 40, 0), model.occ.addPoint(30, 40, 0))
        model.occ.synchronize()
        root = [tag for _, tag in model.getEntitiesInBoundingBox(-1, -1, -1, 1, 301, 1, 1)]
        groups = [(2, [web], "web"), (2, [flange], "flange"), (2, [web, flange], "all"), (1, [bar], "bar")]
        for dimension, tags, group in [*groups, (1, root, "root")]:
            model.addPhysicalGroup(dimension, tags, name=group)
        for number, dimension, x, y in numbered:
            box = model.getEntitiesInBoundingBox(x[0] - 1, y[0] - 1, -1, x[1] + 1, y[1] + 1, 1, dimension)
            model.addPhysicalGroup(dimension, [tag for _, tag in box], number)
        for _, curve in model.getEntities(1):
            model.mesh.setTransfiniteCurve(curve, 9 if model.occ.getMass(1, curve) > 1000 else 2)
        for surface in (web, flange):
            model.mesh.setTransfiniteSurface(surface)
            model.mesh.setRecombine(2, surface)
        for option, value in {"ElementOrder": order, **options}.items():
            gmsh.option.setNumber(f"Mesh.{option}", value)
        model.mesh.generate(2)
        gmsh.write(str(tmp_path / name))
        gmsh.finalize()
        return tmp_path / name

    return write


def assert_same(mesh, clean):
    assert np.array_equal(mesh.nodes, clean.nodes)
    assert np.array_equal(mesh.cells, clean.cells)
    assert mesh.size == clean.size


def assert_groups(mesh):
    assert mesh.region.tolist() == [0] * 8 + [1] * 8
    assert mesh.nodes[mesh.cells[:8], 1].max() == 150
    (path,) = bar_paths(mesh, Bar(name="b", material="s", area=100, group="bar"))
    assert path.tolist() == [[30, 40], [1170, 40]]
    nodes, weights = group_nodes(mesh, "root")
    assert mesh.nodes[nodes].tolist() == [[0, 0], [0, 150], [0, 300]]
    assert weights == pytest.approx([0.25, 0.5, 0.25])


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(
    ("name", "options"),
    [
        *(("beam.msh", {"MshFileVersion": version, "Binary": binary}) for version in (2.2, 4.1) for binary in (0, 1)),
        ("beam.msh", {"MshFileVersion": 4.0}),
        *(("beam.msh", {"SaveAll": 1, "SaveParametric": 1, "Binary": binary}) for binary in (0, 1)),
        ("beam.inp", {}),
        ("beam.inp", {"SecondOrderIncomplete": 1, "SaveGroupsOfNodes": 1}),
    ],
)
def test_every_format_gives_the_same_cells_and_groups(load, vtu, from_gmsh, name, options, order):
    path = from_gmsh(name, order, **options)
    assert_same(load(path, {"group": "all"}), load(vtu()))
    assert_groups(load(path, *GROUPS))


@pytest.mark.parametrize("binary", [0, 1])
@pytest.mark.parametrize("version", [2.2, 4.1])
def test_numbered_groups_may_overlap_and_share_a_number(load, from_gmsh, version, binary):
    lower_end, whole_end, corner = ([1200, 1200], [0, 150]), ([1200, 1200], [0, 300]), ([0, 0], [0, 0])
    numbered = [(11, 1, *lower_end), (12, 1, *whole_end), (11, 0, *corner)]
    path = from_gmsh("beam.msh", numbered=numbered, MshFileVersion=version, Binary=binary)

    def loaded_places(group):
        mesh = load(path, loads=[{"name": "p", "group": group}])
        return mesh.nodes[group_nodes(mesh, group)[0]].tolist()

    assert loaded_places("12") == [[1200, 0], [1200, 150], [1200, 300]]
    assert loaded_places("11 (lines)") == [[1200, 0], [1200, 150]]
    assert loaded_places("11 (points)") == [[0, 0]]
    with pytest.raises(InputError, match=r"loads.p.group: .* write one of '11 \(lines\)', '11 \(points\)'"):
        loaded_places("11")


def test_a_format_that_needs_a_missing_package_names_it(load, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "h5py", None)
    (tmp_path / "beam.med").write_bytes(b"HDF")
    with pytest.raises(InputError, match="pip install h5py"):
        load(tmp_path / "beam.med")


@pytest.mark.parametrize("binary", [False, True])
def test_data_arrays_of_a_gmsh_file_are_groups(load, tmp_path, binary):
    data = {"cell_data": {"part": [3.0 + np.arange(16) % 2]}, "point_data": {"end": 1.0 * (POINTS[:, 0] == 0)}}
    with np.printoptions(**({"legacy": "1.25"} if np.__version__ >= "2" else {})):  # meshio writes repr() of numbers
        meshio.gmsh.write(tmp_path / "beam.msh", meshio.Mesh(POINTS, {"quad": QUADS}, **data), "2.2", binary)
    mesh = load(tmp_path / "beam.msh", {"group": "part=3"}, {"group": "part=4"})
    assert mesh.nodes[mesh.cells[mesh.region == 0], 1].max() == 150
    assert group_nodes(mesh, "end")[1] == pytest.approx([1 / 4, 1 / 2, 1 / 4])


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("field_format", [0, 1, 2])
def test_nastran_groups_go_by_property_number(load, vtu, from_gmsh, field_format, order):
    path = from_gmsh("beam.bdf", order, BdfFieldFormat=field_format, SecondOrderIncomplete=1)
    assert_same(load(path), load(vtu()))
    assert load(path, {"group": "1"}, {"group": "2"}).region.tolist() == [0] * 8 + [1] * 8


def test_abaqus_as_people_write_it(load, tmp_path):
    nodes = [f"{10 + i}, {x}, {y}" for i, (x, y) in enumerate(POINTS)]
    cells = [", ".join(map(str, [i + 1, *(10 + quad)])) for i, quad in enumerate(QUADS)]
    lines = [
        *("*Heading", "A beam", "*Node", *nodes, "*Node", "90, 30., 40.", "91, 1170., 40."),
        *("*Element, type=T2D2", "50, 90, 91", "*Elset, elset=STEEL", "50,", "*Elset, elset=BAR", "steel"),
        *("*Element, type=CPE4R, elset=FLANGE", *cells[1:8:2], "** a comment", *cells[9:12:2]),
        *("*ELEMENT, TYPE=cps4, ELSET=FLANGE", *cells[13::2], "*Element, type=CPS4", *cells[::2]),
        *("*Elset, elset=WEB, generate", "1, 15, 2", "*Nset, nset=ROOT, generate", "10, 12"),
    ]
    (tmp_path / "beam.INP").write_bytes("\r\n".join(lines).encode("utf-8-sig"))
    assert_groups(load(tmp_path / "beam.INP", *GROUPS))


def test_whole_number_arrays_of_a_vtu_file_are_groups(load, vtu):
    upper = np.arange(16) % 2
    path = vtu(cell_data={"part": [3 + upper], "flange": [upper]}, point_data={"ends": 1 * (POINTS[:, 0] % 1200 == 0)})
    mesh = load(path, {"group": "part=3"}, {"group": "flange"})
    assert mesh.region.tolist() == [0] * 8 + [1] * 8
    assert group_nodes(mesh, "ends")[1] == pytest.approx([1 / 8, 1 / 4, 1 / 8] * 2)


SHUFFLE = np.random.default_rng(0).permutation(len(POINTS))
QUIRKS = {
    "clockwise": (POINTS, QUADS[:, ::-1]),
    "some clockwise": (POINTS, np.concatenate([QUADS[:5, ::-1], np.roll(QUADS[5:], 1, axis=1)])),
    "a z column": (np.column_stack([POINTS, np.full(27, 75)]), QUADS),
    "drawn in x and z": (np.insert(POINTS, 1, 0, axis=1), QUADS),
    "unused nodes": (np.concatenate([[[-900, 5000], [0, 0]], POINTS]), QUADS + 2),
    "shuffled": (POINTS[SHUFFLE], np.argsort(SHUFFLE)[QUADS][::-1]),
    "cells listed twice": (POINTS, np.concatenate([QUADS, QUADS[:4, ::-1]])),
    "nodes not merged": (POINTS[QUADS].reshape(-1, 2), np.arange(64).reshape(-1, 4)),
}


@pytest.mark.parametrize("quirk", QUIRKS)
def test_a_quirk_changes_nothing(load, vtu, quirk):
    clean, (points, quads) = load(vtu()), QUIRKS[quirk]
    mesh = load(vtu(points, {"quad": quads}))
    assert_same(mesh, clean)
    assert bool(mesh.warnings) == (quirk == "nodes not merged")


def test_a_file_can_be_refined_and_keeps_its_groups(make_mesh, from_gmsh):
    mesh = make_mesh(*GROUPS, mesh={"file": str(from_gmsh("beam.msh")), "refine": 1})
    assert mesh.region.tolist() == [0] * 32 + [1] * 32
    assert group_nodes(mesh, "root")[1] == pytest.approx([1 / 8, 1 / 4, 1 / 4, 1 / 4, 1 / 8])


def test_metres_change_nothing(load, vtu):
    clean = load(vtu())
    assert_same(load(vtu(POINTS / 1000), unit="m"), clean)


def test_triangles_mix_with_quadrilaterals_however_they_are_written(load, vtu):
    halves = np.concatenate([QUADS[:3, [0, 1, 2]], QUADS[:3, [3, 2, 0]]])
    steel = {"x": [0, 1200], "y": [0, 300], "material": "s"}
    mesh = load(vtu(cells={"quad": QUADS[3:], "triangle": halves}), steel)
    assert np.sort(areas(mesh.nodes[mesh.cells])).tolist() == [150**2 / 2] * 6 + [150**2] * 13
    for repeat in ([0, 0, 1, 2], [0, 1, 1, 2], [0, 1, 2, 0]):
        assert_same(load(vtu(cells={"quad": np.concatenate([QUADS[3:], halves[:, repeat]])}), steel), mesh)


def test_triangles_of_concrete_are_joined_into_the_squarest_quadrilaterals(load, vtu):
    clean = load(vtu())
    halves = np.concatenate([QUADS[:, [0, 1, 2]], QUADS[:, [3, 2, 0]]])
    assert_same(load(vtu(cells={"triangle": halves})), clean)


def test_triangles_of_two_regions_are_not_joined(load, vtu):
    halves = np.concatenate([QUADS[:, [0, 1, 2]], QUADS[:, [3, 2, 0]]])
    corner = {"polygon": [[0, 0], [150, 0], [150, 150]]}
    rest = {"polygon": [[0, 0], [150, 150], [150, 0], [1200, 0], [1200, 300], [0, 300]]}
    mesh = load(vtu(cells={"triangle": halves}), corner, rest)
    assert areas(mesh.nodes[mesh.cells[mesh.region == 0]]).tolist() == [150**2 / 2]
    assert areas(mesh.nodes[mesh.cells]).sum() == 1200 * 300


def test_a_gap_is_cut_in_an_imported_mesh_and_its_groups_follow(load, from_gmsh):
    mesh = load(from_gmsh("beam.msh"), *GROUPS, cracks=[{"name": "g", "path": [[0, 100], [400, 220]]}])
    nodes, weights = group_nodes(mesh, "root")
    assert sorted(mesh.nodes[nodes, 1]) == [0, 100, 100, 150, 300]
    assert weights @ mesh.nodes[nodes, 1] == pytest.approx(150)


@pytest.mark.parametrize(
    ("regions", "message"),
    [
        ([{"group": "webb"}], "regions.r0.group: .* named 'webb'; it has .*'web'"),
        ([{"group": "web"}], "8 cells of the mesh file, .* are in no region"),
        ([{"group": "all"}, {"group": "web"}], "regions.r1: it shares cells with region 'r0'"),
        ([{"group": "all"}, {"x": [2000, 3000], "y": [0, 300]}], "regions.r1: no cell"),
    ],
)
def test_regions_must_share_out_the_cells(load, from_gmsh, regions, message):
    with pytest.raises(InputError, match=message):
        load(from_gmsh("beam.msh"), *regions)


@pytest.mark.parametrize(
    ("points", "cells", "message"),
    [
        (POINTS / 1000, None, 'set unit = "m"'),
        (np.column_stack([POINTS, POINTS[:, 0] / 9]), None, "one plane"),
        (POINTS * [1, np.nan], None, "not numbers"),
        (POINTS, {"tetra": QUADS}, "type 'tetra'"),
        (POINTS, {"line": QUADS[:, :2]}, "no triangles or quadrilaterals"),
        (POINTS, {"quad": QUADS + 5}, "a node that the file does not hold"),
        (POINTS, {"quad": np.vstack([QUADS[2:], [0, 3, 5, 2]])}, "without sharing their nodes"),
    ],
)
def test_a_mesh_that_is_no_plane_member_is_refused(load, vtu, points, cells, message):
    with pytest.raises(InputError, match=f"mesh.file: beam.vtu: .*{message}"):
        load(vtu(points, cells))


@pytest.mark.parametrize("name", ["beam.msh", "beam.inp", "beam.bdf", "beam.vtk"])
def test_a_damaged_file_is_read_or_refused_in_silence(load, from_gmsh, capfd, name):
    path = from_gmsh(name)
    whole, rng, refused = path.read_bytes(), np.random.default_rng(0), 0
    for cut in (0, *rng.integers(0, len(whole), 15)):
        for damaged in (whole[:cut], whole[:cut] + b"?" + whole[cut + 9 :]):
            path.write_bytes(damaged)
            try:
                load(path)
            except InputError:
                refused += 1
    assert refused > 10
    assert capfd.readouterr() == ("", "")


def test_missing_unknown_and_huge_files_are_refused(load, vtu, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="no such file"):
        load(tmp_path / "absent.msh")
    with pytest.raises(InputError, match="extension of its format"):
        load(vtu().rename(tmp_path / "beam.dwg"))
    monkeypatch.setattr(text, "MAX_FILE_BYTES", 100)
    with pytest.raises(InputError, match="larger than the limit"):
        load(vtu())
