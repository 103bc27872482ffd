"""Tested members against their measurements, with default settings. The targets are those beside the cases.

Only cases that take a few seconds are here. scripts/validate_specimens.py runs them all, and lists the misses.
"""

import pytest
from specimen_validation import data
from specimen_validation.verdicts import judge

import fem
from fem.view.wording import mode_name

TO_FAILURE = (
    *(f"kebede-2019/{name}" for name in ("ct", "ret5", "rep-ret")),
    *(f"luther-2005/{name}" for name in ("b1", "b2-gaps", "b4")),
    *(f"reed-2005/{name}" for name in ("shear-1-noh", "shear-1-oh")),
)
ELASTIC = tuple(f"maher-2007/{name}" for name in ("a0", "a1", "a2", "a3", "a4", "b0", "b1", "b2", "b3"))
MISSES = {
    "luther-2005/b2-gaps: peak_load": "153 kN against 194 kN measured: 21 % low, and 20 % is allowed",
    "luther-2005/b4: peak_load": "248 kN against 354 kN measured: 30 % low, and 15 % is allowed",
}


class Results(dict):
    """Each case is analysed once, when a target first asks for it."""

    def __missing__(self, name):
        self[name] = fem.run(fem.load_case(data.CASES / f"{name}.toml"), summary_only=True)
        return self[name]


@pytest.fixture(scope="module")
def results():
    return Results()


def measured_targets():
    targets = (target for source in data.sources() for target in data.targets(source))
    return [target for target in targets if target.against == "measurement"]


def chosen(target):
    if target.case in ELASTIC:
        return target.low is not None
    is_strength = target.measure in ("peak_load", "failure_mode") and target.versus is None
    return target.case in TO_FAILURE and is_strength


def with_its_miss(target):
    name = f"{target.case}: {target.measure}"
    marks = [pytest.mark.xfail(reason=MISSES[name], raises=AssertionError, strict=True)] if name in MISSES else []
    return pytest.param(target, id=name, marks=marks)


@pytest.mark.parametrize("target", [with_its_miss(target) for target in measured_targets() if chosen(target)])
def test_a_specimen_meets_its_measurement(target, results):
    verdict = judge(target, results)
    assert verdict.word == "met", f"{verdict.value} against {target.reference} {verdict.flaw}"


@pytest.mark.parametrize("name", ["kebede-2019/ct", "kebede-2019/ret5", "luther-2005/b1", "reed-2005/shear-1-noh"])
def test_the_page_of_specimens_shows_what_a_fresh_run_gives(name, results):
    """Rounding differs between machines, and can move a nonlinear peak by a few per cent."""
    page = (data.ROOT / "docs/validation/specimens.md").read_text(encoding="utf-8")
    source, case = name.split("/")
    section = page.partition(f"\n## {source.partition('-')[0].title()}")[2]
    cells = section.partition(f"| `{case}` |")[2].split(" | ")
    fresh = pytest.approx(results[name].peak_load_kN, rel=0.03), mode_name(results[name].failure_mode)
    assert (float(cells[1]), cells[4]) == fresh, "run python scripts/validate_specimens.py"
