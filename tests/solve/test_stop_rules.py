"""When a loading stage takes the peak to be behind it. The rules are those of docs/theory/solver.md."""

import pytest

from fem.solve.stages.load_path import LoadPath
from fem.solve.stages.stop_rules import peak_is_behind


def followed(points, mode=None, has_reserve=False, standing=0.0):
    """The path along (travel, load) points, up to where the stage would stop."""
    path = LoadPath(elastic_compliance=0.01, standing=standing)
    for travel, load in points:
        path.add_step(travel - path.travel, load, ruptured=False)
        if peak_is_behind(path, mode, has_reserve):
            break
    return path


def test_a_first_crack_is_followed_through_a_deep_drop():
    path = followed([(1, 100), (1.1, 40), (1.3, 45), (3, 70), (7, 95), (9, 130)])
    assert path.peak == 130
    assert not path.first_drop


def test_a_collapse_ends_the_stage_at_once():
    assert followed([(2, 60), (4, 100), (4.1, 30), (4.3, 31), (9, 200)]).travel == pytest.approx(4.1)


@pytest.mark.parametrize(("has_reserve", "peak"), [(True, 150), (False, 100)])
def test_bars_are_given_time_to_take_over_from_a_first_crack(has_reserve, peak):
    points = [(1, 100), (2, 70), (7, 50), (12, 48), (20, 100), (35, 150)]
    assert followed(points, "shear", has_reserve).peak == peak


def test_bars_are_given_time_to_take_over_from_a_first_crack_that_opens_gently():
    points = [(0.5, 50), (1.7, 100), (3, 85), (5.2, 88), (6, 89), (12, 130), (30, 190)]
    assert followed(points, "tension", has_reserve=True).peak == 190


@pytest.mark.parametrize(("mode", "peak"), [("tension", 160), ("shear", 105)])
def test_a_second_crack_is_no_failure_unless_it_is_a_diagonal_one(mode, peak):
    points = [(1, 100), (1.1, 60), (3, 105), (3.1, 55), (5, 85), (7, 115), (11, 160)]
    assert followed(points, mode, has_reserve=True).peak == peak


def test_a_quick_recovery_counts_and_the_drop_is_remembered():
    path = followed([(2, 60), (4, 100), (4.1, 75), (4.6, 88), (5.4, 105), (7, 130)])
    assert (path.peak, path.first_drop) == (130, 100)


def test_a_slow_recovery_from_a_deep_drop_does_not_count():
    assert followed([(2, 60), (4, 100), (4.1, 75), (5, 83), (6.3, 95), (8, 120)]).peak == 100


def test_a_plateau_below_the_peak_is_not_followed_to_its_end():
    points = [(2, 60), (4, 100), (4.1, 85), (4.6, 85.1), (5.2, 85.2), (50, 86)]
    assert followed(points).travel == pytest.approx(5.2)


def test_of_two_drops_the_first_is_remembered():
    path = followed([(2, 60), (4, 100), (4.1, 85), (4.6, 110), (4.7, 95), (5.2, 130)])
    assert (path.peak, path.first_drop) == (130, 100)


@pytest.mark.parametrize(("standing", "expected"), [(50, 100), (200, 200), (700, 0)])
def test_a_drop_is_judged_against_all_the_load_on_the_member(standing, expected):
    """The drops are of 20 from 100, and of 60 from 200."""
    points = [(2, 50), (4, 100), (4.1, 80), (5, 150), (8, 200), (8.1, 140), (10, 300)]
    path = followed(points, standing=standing)
    assert (path.peak, path.first_drop) == (300, expected)


def test_a_small_first_step_that_is_lost_again_beside_a_great_standing_load_is_no_failure():
    assert followed([(0.02, 0.6), (0.021, -0.4), (0.022, -0.5), (2, 8)], "shear", standing=25).peak == 8
