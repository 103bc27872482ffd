"""Beams made so that one way of failing comes far before the others."""

import numpy as np
import pytest
from engine_cases import EF, failure, line, prism, reinforced_beam, run, stress_block_load


def plated(area, start, **keys):
    return reinforced_beam(area, size=25, laminates=[line("plate", "frp", [start, 0], [1400 - start, 0], **keys)])


def without_stirrups(**tables):
    case = reinforced_beam(400, stirrups=[], size=25, **tables)
    case["bars"][0]["material"] = "rod"
    return case


def test_a_beam_without_stirrups_fails_in_shear_and_a_wrap_strengthens_it():
    """The strength is that of EN 1992-1-1, eq. 6.2, without its partial factor."""
    outcome = run(without_stirrups(), failure()).outcome
    by_code = 2 * 0.18 * 2 * (2 * 35) ** (1 / 3) * 100 * 170 / 1e3
    assert outcome.failure_mode == "shear"
    assert 0.8 < outcome.peak_load_kN / by_code < 1.8
    wraps = [{"name": "wrap", "material": "frp", "thickness": 0.3, "scheme": "closed", "x": [0, 1400], "y": [0, 200]}]
    assert run(without_stirrups(wraps=wraps), failure()).outcome.peak_load_kN > 1.2 * outcome.peak_load_kN


def test_smeared_and_single_stirrups_give_the_same_strength():
    peaks = []
    for smeared, x in ((True, [0, 1400]), (False, [25, 1375])):
        case = reinforced_beam(500)
        case["stirrups"][0].update(area=10, spacing=50, x=x, smeared=smeared)
        case["bars"].append(line("top", "steel", [0, 175], [1400, 175], area=300))
        result = run(case, failure())
        assert "yield" in result.events("links")
        peaks.append(result.outcome.peak_load_kN)
    assert peaks[0] == pytest.approx(peaks[1], rel=0.07)


def test_an_over_reinforced_beam_crushes():
    case = reinforced_beam(1200)
    case["stirrups"][0]["area"] = 300
    case["bars"][0]["material"] = "rod"
    assert run(case, failure()).outcome.failure_mode == "crushing"


@pytest.mark.parametrize("area", [50, 150])
def test_a_thin_anchored_sheet_breaks_however_much_the_bars_carry_afterwards(area):
    case = plated(area, 150, width=100, thickness=0.2, anchored=True)
    case["materials"]["frp"] = {"type": "frp", "E": EF, "fu": 800}
    outcome = run(case, failure()).outcome
    block = (area * 500 + 20 * 800) / (0.85 * 35 * 100)
    moment = area * 500 * (170 - block / 2) + 20 * 800 * (200 - block / 2)
    assert outcome.peak_load_kN == pytest.approx(moment / 250e3, rel=0.12)
    assert outcome.failure_mode == "frp_rupture"


def test_a_short_thick_plate_fails_from_its_end():
    assert run(plated(60, 300, width=100, thickness=3), failure()).outcome.failure_mode == "end_debonding"


def test_a_long_sheet_debonds_from_a_crack_near_the_load():
    case = plated(150, 150, width=100, thickness=0.5)
    case["regions"][0]["x"] = case["stirrups"][0]["x"] = [0, 3000]
    case["bars"][0]["path"][1][0], case["laminates"][0]["path"][1][0] = 3000, 2850
    case["supports"][1]["at"], case["loads"][0]["at"] = [2900, 0], [[1500, 200]]
    assert run(case, failure()).outcome.failure_mode == "ic_debonding"


def test_a_bar_in_a_groove_strengthens_a_loaded_beam():
    case = reinforced_beam()
    case["bars"].append(line("rod", "frp", [150, 8], [1250, 8], area=9 * np.pi, diameter=6, bond="nsm"))
    stages = {"load": "ram", "to_force": 30}, {"install": ["rod"]}, failure()
    result = run(case, *stages)
    assert result.stages[1].max_stress_MPa["rod"] < 5
    assert 1.2 < result.outcome.peak_load_kN / stress_block_load() < 2.4


def test_a_plain_bar_without_hooks_pulls_out():
    peaks = {}
    for hooked in ("none", "both"):
        case = reinforced_beam()
        case["bars"][0].update(bond="plain", diameter=14, hooked=hooked)
        outcome = run(case, failure()).outcome
        peaks[outcome.failure_mode] = outcome.peak_load_kN / stress_block_load()
    assert peaks["anchorage"] < 0.8
    assert peaks["flexure"] == pytest.approx(1.05, abs=0.1)


@pytest.mark.parametrize("size", [50, 25])
def test_a_beam_that_a_standing_load_has_cracked_goes_on_to_its_strength(size):
    """The first steps of the second load are tiny, and may lose what they gained. The moment is by the stress block."""
    case = reinforced_beam(60, size=size)
    case["bars"][0]["material"] = "frp"
    case["materials"]["frp"] = {"type": "frp", "E": EF, "fu": 1000}
    case["loads"].append({"name": "dead", "at": [[700, 200]], "plate": 100})
    outcome = run(case, {"load": "dead", "to_force": 25}, failure()).outcome
    moment = outcome.peak_load_kN * 250 + 25 * (300 - 100 / 16)
    assert moment == pytest.approx(60 * (170 - 60_000 / (1.7 * 35 * 100)), rel=0.1)
    assert outcome.failure_mode == "frp_rupture"
    assert "solve.drop" not in [found.kind for found in outcome.findings]


def test_a_member_that_falls_under_its_standing_load_has_an_answer():
    """A plain tie at 0.8 ft is pushed sideways. It breaks between first cracking and the fully plastic moment."""
    case = prism(material="concrete", size=25, direction=(0, -1), fix="xy")
    case["materials"]["concrete"] = {"type": "concrete", "fc": 35, "ft": 3, "nu": 0}
    case["loads"].append({"name": "pull", "path": [[400, 0], [400, 100]], "direction": [1, 0]})
    outcome = run(case, {"load": "pull", "to_force": 24}, failure()).outcome
    cracking = 0.2 * 3 * 100**3 / 6 / 400 / 1e3
    assert cracking < outcome.peak_load_kN < 3 * cracking
    assert outcome.failure_mode == "tension"
    assert "solve.fell" in [found.kind for found in outcome.findings]
