import numpy as np
import pytest
from fake_simulation import small_case
from fake_workers import answer, answer_with
from scipy import stats

import fem
from fem.studies import sample
from fem.studies.runs import Run
from fem.studies.sampling import latin_hypercube

FC, FT, FY, AREA = "materials.concrete.fc", "materials.concrete.ft", "materials.steel.fy", "bars.bottom.area"


def tie(case):
    return case.materials["steel"].fy * case.bars[0].area / 1000


def column(study, key):
    return np.array([run.values[key] for run in study.runs])


def test_every_stratum_is_drawn_once_with_the_correlation_asked_for():
    target = np.array([[1, 0.7, 0], [0.7, 1, -0.3], [0, -0.3, 1]])
    shares = latin_hypercube(200, target, seed=3)
    assert (np.sort((shares * 200).astype(int), axis=0) == np.arange(200)[:, None]).all()
    np.testing.assert_allclose(np.corrcoef(stats.norm.ppf(shares).T), target, atol=0.04)
    assert (shares == latin_hypercube(200, target, seed=3)).all()
    assert (shares != latin_hypercube(200, target, seed=4)).all()


def test_the_spread_of_a_product_of_lognormals_is_the_closed_form(monkeypatch):
    """A tie carries fy As. The product of independent lognormals has 1 + V^2 = (1 + V1^2)(1 + V2^2)."""
    answer_with(monkeypatch, tie)
    study = sample(small_case(), {AREA: {"cov": 0.04}, FC: {"cov": 0.15}, FY: {"cov": 0.1}}, samples=300)
    spread, variance = study.findings["strength_kN"], np.log(1.01 * 1.0016)
    assert spread["mean"] == pytest.approx(50, rel=0.003)
    assert spread["cov"] == pytest.approx(np.sqrt(np.expm1(variance)), rel=0.03)
    assert spread["p5"] == pytest.approx(50 * np.exp(-variance / 2 - 1.645 * np.sqrt(variance)), rel=0.015)
    effects = {key: entry["effect"] for key, entry in study.findings["sensitivity"].items()}
    assert list(effects) == [FY, AREA, FC]
    assert list(effects.values()) == pytest.approx([0.1 / 0.1077, 0.04 / 0.1077, 0], abs=0.05)


def test_a_concretes_properties_are_correlated_through_fc(monkeypatch):
    """At 30 MPa E grows as fc^0.41 (fib Model Code 2010, eq. 5.1-23): 0.41 x 0.15 of its CoV of 0.1 is from fc."""
    answer_with(monkeypatch, tie)
    modulus = "materials.concrete.E"
    random = {FC: {"cov": 0.15}, modulus: {"cov": 0.1}}
    study = sample(small_case(), random, samples=150)
    assert np.corrcoef(column(study, FC), column(study, modulus))[0, 1] == pytest.approx(0.62, abs=0.05)
    given = sample(small_case(), random, samples=10, correlations=[(FC, modulus, 0.9)])
    assert given.findings["correlation"][0][1] == 0.9


def test_given_properties_follow_the_strength_that_is_drawn(monkeypatch):
    asked = answer_with(monkeypatch, tie)
    case = fem.with_values(small_case(), {"materials.concrete.E": 25_000, "materials.steel.fu": 510})
    sample(case, {FC: {"cov": 0.15}, FY: {"cov": 0.1}}, samples=8)
    assert len(asked) == 8
    for concrete, steel in (drawn.materials.values() for drawn in asked):
        growth = (concrete.fc / 30) ** (1 / 3) * (0.8 + 0.2 * concrete.fc / 88) / (0.8 + 0.2 * 30 / 88)
        assert (concrete.E, steel.fu) == pytest.approx((25_000 * growth, 1.02 * steel.fy))


def test_modes_are_shared_out_and_failed_runs_are_counted(monkeypatch, tmp_path):
    def by_area(case):
        area = case.bars[0].area
        return (
            Run("not_converged", "gave up", 1.0) if area < 120 else answer(area, "shear" if area > 180 else "flexure")
        )

    answer_with(monkeypatch, by_area)
    study = sample(small_case(), {AREA: {"distribution": "uniform", "low": 100, "high": "2 cm2"}}, 20, out=tmp_path)
    assert (study.findings["counted"], study.findings["left_out"]) == (16, 4)
    assert study.findings["failure_modes"] == {"flexure": 0.75, "shear": 0.25}
    assert study.findings["strength_kN"]["min"] >= 120
    assert "4 of 20 runs gave no answer" in study.warnings[0]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"random": {FC: {"cov": 15}}}, "cov"),
        ({"random": {FC: {"mean": 30}}}, "needs either cov"),
        ({"random": {"bars.bottom.path": {"cov": 0.1}}}, "no single number"),
        ({"random": {"bars.bottom.initial_strain": {"cov": 0.1}}}, "standard deviation"),
        ({"random": {FC: {"cov": 0.1}}, "samples": 2}, "at least 5"),
        ({"random": {FC: {"cov": 0.1}}, "correlations": [(FC, FY, 0.5)]}, "two different keys"),
        (
            {
                "random": {key: {"cov": 0.1} for key in (FC, FY, AREA)},
                "correlations": [(FC, FY, 0.9), (FC, AREA, 0.9), (FY, AREA, -0.9)],
            },
            "cannot all hold",
        ),
    ],
)
def test_wrong_sampling_is_refused(keys, cause):
    with pytest.raises(fem.InputError, match=cause):
        sample(small_case(), **keys)


def test_a_case_that_stops_at_a_force_has_no_strength_to_sample():
    with pytest.raises(fem.InputError, match="to_failure"):
        sample(small_case(stages=[fem.Stage(name="service", load="ram", to_force=10)]), {FC: {"cov": 0.1}})
