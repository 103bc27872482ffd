import math
import tomllib
from dataclasses import replace

import pytest
from fake_simulation import small_case
from fake_workers import ODD, answer, answer_with
from small_cases import PLATED_BEAM

import fem
from fem.case.reader import parse_case
from fem.findings.units import Units
from fem.solve.findings import DROP
from fem.studies import runs, sample, size, sweep
from fem.studies.drops import load_at_drop
from fem.studies.wording import findings_text

AREA = "bars.bottom.area"


def dropped(stage, load):
    return DROP(stage=stage, load=load)


@pytest.mark.parametrize(
    ("drops", "expected"),
    [
        ({}, None),
        ({"test": 80}, 80),
        ({"service": 60, "test": 80}, 60),
        ({"service": -60}, None),
        ({"dead": 15}, 0),
        ({"truck": 15}, None),
        ({"damage": 60}, None),
    ],
)
def test_which_drops_limit_the_strength(drops, expected):
    loads = [fem.Load(name=name, at=[(500, 200)]) for name in ("ram", "dead", "truck")]
    stages = [
        fem.Stage(name="damage", load="ram", to_force=70),
        fem.Stage(name="inject", repair={"min_width": 0}),
        fem.Stage(name="truck", load="truck", to_force=20),
        fem.Stage(name="gone", load="truck", to_force=0),
        fem.Stage(name="dead", load="dead", to_force=20),
        fem.Stage(name="service", load="ram", to_force=75),
        fem.Stage(name="test", load="ram", to_failure=True),
    ]
    warnings = [ODD(part="bar"), *(dropped(*drop) for drop in drops.items())]
    assert load_at_drop(small_case(loads=loads, stages=stages), warnings, 100) == expected


@pytest.fixture
def regaining(monkeypatch):
    """Every member peaks at its area in kN, after a drop at half of that."""
    answer_with(monkeypatch, lambda case: replace(answer(case.bars[0].area), drop_kN=case.bars[0].area / 2))


@pytest.mark.usefixtures("regaining")
def test_sizing_and_sampling_stop_at_the_drop():
    assert size(small_case(), AREA, (50, 250), 80, step=10).findings["value"] == 160
    spread = sample(small_case(), {AREA: {"distribution": "uniform", "low": 99, "high": 101}}, 5)
    assert spread.findings["strength_kN"]["mean"] == pytest.approx(50, abs=0.2)


def test_a_rare_drop_is_shown_and_counted_among_commoner_warnings(monkeypatch):
    common = [ODD(part=f"bar {number}") for number in range(6)]
    found = {
        1: replace(answer(100), findings=common),
        2: replace(answer(100), findings=[*common, dropped("test", 80)], drop_kN=80.0),
        3: replace(answer(100), findings=[*common, dropped("damage", 70)]),
    }
    answer_with(monkeypatch, lambda case: found[case.bars[0].area / 100])
    study = sweep(small_case(), {AREA: [100, 200, 300]})
    assert [(row["peak_load_kN"], row["drop_kN"]) for row in study.table] == [(100, None), (100, 80), (100, None)]
    assert "In 1 of 3 runs the load dropped by over a tenth before it rose again" in study.warnings[0]
    assert "In 1 of 3 runs the load dropped by over a tenth in an earlier stage" in study.warnings[1]
    assert findings_text(study, Units.SI)[2].endswith("80.00 kN")


def test_on_the_real_solver_the_drop_is_where_a_tie_loses_its_brittle_bar():
    """A steel strip of 1000 mm2 hardens at 4000 MPa beside 200 mm2 of FRP that breaks at a strain of 0.005."""
    steel = fem.Steel(fy=200, hardening=4000, nu=0, fu=500, rupture_strain=0.1)
    tie = fem.Case(
        materials={"steel": steel, "frp": fem.Frp(E=50_000, fu=250)},
        regions=[fem.Region(name="strip", material="steel", x=(0, 100), y=(0, 100), thickness=10)],
        bars=[fem.Bar(name="rod", material="frp", area=200, path=[(0, 50), (100, 50)])],
        supports=[
            fem.Support(name="root", path=[(0, 0), (0, 100)], fix="x"),
            fem.Support(name="pin", at=(0, 0), fix="y"),
        ],
        loads=[fem.Load(name="end", path=[(100, 0), (100, 100)], direction=(1, 0))],
        stages=[fem.Stage(name="pull", load="end", to_deflection=4)],
        mesh=fem.Meshing(size=100),
    )
    run = runs.solve(runs.Task(tie, None, runs.solver_stamp()))
    assert run.strength_kN == run.drop_kN == pytest.approx(200 + 4000 * 0.004 + 50, rel=0.02)
    assert run.peak_load_kN > 1.2 * run.drop_kN


def test_a_run_that_failed_before_its_last_load_has_no_strength():
    given = tomllib.loads(PLATED_BEAM)
    given["stages"] = [
        {"name": "test", "load": "ram", "to_failure": True},
        {"name": "off", "load": "ram", "to_force": 0},
    ]
    run = runs.solve(runs.Task(parse_case(given), None, runs.solver_stamp()))
    assert "another stage" in run.reason
    assert math.isnan(run.strength_kN)
