"""What any calibration of the concrete law must keep."""

from functools import cache

import numpy as np
import pytest
from engine_points import PlanePoint, between, seeded, through, turned, work
from hypothesis import given
from hypothesis import strategies as st

from fem.case.model import Concrete
from fem.materials.calibration import calibration
from fem.materials.law import elastic_matrix

FC, FT, E, GF = 35, 3.0, 30_000, 0.12
models = pytest.mark.parametrize("model", ["fixed", "rotating"])
histories = st.lists(st.tuples(*[between(-0.004, 0.004)] * 3), min_size=1, max_size=4)


@cache
def _point(model, size, nu):
    return PlanePoint({"type": "concrete", "fc": FC, "ft": FT, "E": E, "nu": nu, "Gf": GF, "crack_model": model}, size)


def concrete(model, size=50, nu=0.0):
    return _point(model, size, nu).reset()


def along_x(corners, steps=200):
    return through(corners, steps)[:, None] * [1, 0, 0]


def test_derived_properties_keep_what_was_given_and_rise_with_strength():
    stated = Concrete(fc=FC, ft=FT, E=E, Gf=GF).concrete
    assert (stated.fc, stated.ft, stated.E, stated.Gf) == (FC, FT, E, GF)
    derived = [Concrete(fc=fc).concrete for fc in range(10, 130, 5)]
    assert np.all(np.diff([(each.ft, each.E) for each in derived], axis=0) > 0)


def test_the_default_modulus_is_the_secant_one():
    """fib Model Code 2010 table 5.1-7, Ec of the classes C30 and C80."""
    assert [Concrete(fc=fc).concrete.E for fc in (38, 88)] == pytest.approx([29_700, 44_400], abs=50)


@models
def test_small_strains_are_elastic(model):
    point, strain = concrete(model, nu=0.2), np.array([2e-5, -6e-5, 3e-5])
    assert point.stress(strain) == pytest.approx(elastic_matrix(E, 0.2) @ strain)
    assert point.moduli(strain) == pytest.approx(elastic_matrix(E, 0.2))


@models
@pytest.mark.parametrize("size", [10, 50, 100])
def test_a_crack_releases_the_fracture_energy_whatever_the_cell(model, size):
    strains = along_x([FT / E, 1.0 / size], 600)
    stresses = concrete(model, size).drive(strains)
    assert stresses[:, 0].max() == pytest.approx(FT, rel=0.01)
    assert size * work(strains, stresses)[-1] == pytest.approx(GF, rel=0.05)


@models
def test_crushing_peaks_at_fc_and_its_energy_does_not_depend_on_the_cell(model):
    energies = []
    for size in (25, 50):
        strains = along_x([-0.005, -4.0 / size], 400)
        stresses = concrete(model, size).drive(strains)[:, 0]
        assert stresses.min() == pytest.approx(-FC, rel=0.01)
        falling = (np.arange(len(stresses)) >= stresses.argmin()) & (stresses < -FC / 2)
        energies.append(size * work(strains[falling, 0], stresses[falling])[-1])
    assert energies[0] == pytest.approx(energies[1], rel=0.1)


@models
def test_a_crack_shuts_carries_compression_and_stays_weak(model):
    point = concrete(model)
    opened = point.drive(along_x([0.002]))[-1, 0]
    assert 0 < opened < FT / 2
    assert point.drive(np.linspace([0.002, 0, 0], [-0.001, 0, 0]))[-1, 0] < -FC / 2
    assert point.drive(np.linspace([-0.001, 0, 0], [0.002, 0, 0]))[:, 0].max() <= 1.01 * opened


@models
def test_unloading_from_compression_leaves_a_set(model):
    strains = along_x([-0.002, 0.0])[200:]
    point = concrete(model)
    point.drive(along_x([-0.002]))
    assert -0.002 < strains[np.argmax(point.drive(strains)[:, 0] >= 0), 0] < -1e-4


@models
def test_cracks_alongside_weaken_compression_and_pressure_strengthens_it(model):
    cracked = concrete(model).drive(through([[0, 0.01, 0], [-0.004, 0.01, 0]], 100))
    pressed = concrete(model).drive(through([[-0.005, -0.001, 0]], 100))
    assert -cracked[:, 0].min() < 0.9 * FC < 1.05 * FC < -pressed[:, 0].min()


@models
@seeded
@given(corners=histories)
def test_no_path_gives_out_energy_and_the_iteration_matrix_stays_positive(model, corners):
    point, strains = concrete(model, nu=0.2), through([*corners, (0, 0, 0)], 100)
    done = work(strains, point.drive(strains))
    assert done.min() >= -0.01 * done.max() - 1e-12
    assert all(np.linalg.eigvalsh(point.moduli(corner)).min() > 0 for corner in corners)


@models
@seeded
@given(corners=histories)
def test_within_a_step_stress_is_continuous(model, corners):
    point = concrete(model, nu=0.2)
    before = through([(0, 0, 0), *corners[:-1]], 30)
    point.drive(before)
    strains = np.linspace(before[-1], before[-1] + 0.1 * (corners[-1] - before[-1]), 100)
    jumps = np.abs(np.diff([point.stress(strain) for strain in strains], axis=0)).max()
    assert jumps <= 5 * E * np.abs(strains[1] - strains[0]).max() + 1e-6


@models
@seeded
@given(corners=histories, quarters=st.integers(1, 3))
def test_a_quarter_turn_of_the_axes_changes_nothing(model, corners, quarters):
    """Other angles change the width of the square cell across its crack."""
    strains, angle = through([(3e-4, 1e-5, 1e-4), *corners], 30), quarters * np.pi / 2
    stresses = concrete(model, nu=0.2).drive(strains)
    assert concrete(model, nu=0.2).drive(turned(strains, angle, 2)) == pytest.approx(turned(stresses, angle), abs=1e-3)


@models
@seeded
@given(angle=between(0, np.pi))
def test_strength_is_the_same_in_every_direction(model, angle):
    for corner, strength in ((2 * FT / E, FT), (-0.004, FC)):
        stresses = concrete(model).drive(turned(along_x([corner]), angle, 2))
        assert np.abs(turned(stresses, -angle)).max(axis=0) == pytest.approx([strength, 0, 0], abs=0.01 * strength)


@models
def test_a_healed_point_has_no_jump_in_stress(model):
    """Healing lifts the envelope in compression above the point where a weakened strut last lay on it."""
    point = concrete(model)
    point.drive(through([[0, 0.02, 0], [-0.0012, 0.02, 0], [-0.0006, 0.02, 0]]))
    assert point.law.heal(0.0) is not None
    strains = np.linspace(-0.0006, -0.002, 400)
    stresses = [point.stress([strain, 0, 0])[0] for strain in strains]
    assert np.abs(np.diff(stresses) / np.diff(strains)).max() <= 1.001 * E


@pytest.mark.parametrize(
    ("history", "strain"),
    [([0.002], 0.0015), ([0.002], 0.0003), ([0.002], -0.0003), ([-0.002], -0.0015)],
    ids=["crack unloading", "crack closing", "crack shut", "unloading from compression"],
)
def test_on_straight_branches_the_modulus_is_the_slope(history, strain):
    point = concrete("fixed")
    point.drive(along_x(history))
    assert point.moduli([strain, 0, 0])[0, 0] == pytest.approx(point.slopes(np.array([strain, 0, 0]))[0, 0], rel=1e-4)


@pytest.mark.parametrize("strain", [-0.0008, -0.0016, -0.01, 0.0005])
def test_on_the_envelope_the_modulus_blends_the_rising_slope_with_the_secant(strain):
    point, at = concrete("fixed"), np.array([strain, 0, 0])
    blend = 0.9 * max(point.slopes(at)[0, 0], 0) + 0.1 * point.stress(at)[0] / strain
    assert point.moduli(at)[0, 0] == pytest.approx(blend, rel=0.1)


@pytest.mark.parametrize("aggregate", [8, 32])
def test_a_sliding_crack_carries_the_interlock_of_its_width(aggregate):
    """The limit of Vecchio and Collins (1986), scaled. No bar crosses the crack, so its spacing is the widest."""
    depth, opening, fitted = 400, 0.002, calibration()
    width = fitted.widest_spacing * depth * opening
    point = PlanePoint({"type": "concrete", "fc": FC, "nu": 0, "aggregate": aggregate})
    point.surround(depth, steel_ratio=0.01)
    point.drive(along_x([opening]))
    point.surround(depth, steel_ratio=0.01, crack_strain=(opening, 0, 0))
    expected = (
        0.18 * fitted.interlock_share * FC**0.5 / (0.31 + 24 * width / (fitted.roughness_share * (aggregate + 16)))
    )
    assert point.stress([opening, 0, 0.05])[2] == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("cells", [((12, 400), (40, 400)), ((5, 400), (5, 4000))])
def test_crushing_depends_on_the_section_alone_unless_ten_cells_are_shorter_than_its_band(cells):
    curves = []
    for size, depth in cells:
        point = PlanePoint({"type": "concrete", "fc": FC, "nu": 0}, size)
        point.surround(depth=depth)
        curves.append(point.drive(along_x([-0.06]))[:, 0])
    assert curves[0] == pytest.approx(curves[1])
    assert curves[0][-1] == pytest.approx(-0.1 * FC)


def test_a_wide_crack_nearby_weakens_only_compression_along_it():
    def strength(crack_strain):
        point = PlanePoint({"type": "concrete", "fc": FC, "nu": 0})
        point.surround(400, steel_ratio=0.01, crack_strain=crack_strain)
        return -point.drive(along_x([-0.004]))[:, 0].min()

    assert strength((0.005, 0, 0)) == pytest.approx(FC, rel=0.01)
    assert strength((0, 0.005, 0)) < FC / 2


def test_a_cell_that_would_snap_back_cracks_earlier_and_keeps_the_fracture_energy():
    size = 1500
    point = PlanePoint({"type": "concrete", "fc": FC, "ft": FT, "E": E, "nu": 0, "Gf": GF}, size)
    strains = along_x([5e-5, 1.0 / size], 600)
    stresses = point.drive(strains)
    assert stresses[:, 0].max() < 0.7 * FT
    assert size * work(strains, stresses)[-1] == pytest.approx(GF, rel=0.05)
