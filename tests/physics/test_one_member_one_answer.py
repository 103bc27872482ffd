"""Concrete answers to its own surroundings, and to nothing else."""

import math

import meshio
import numpy as np
import pytest
from engine_cases import ES, deflection, failure, force, line, member, run

from fem.case.reader import load_case
from fem.elements.cells.kinematics import cell_shapes
from fem.elements.cells.smoothing import Smoothing
from fem.solve.simulation import Simulation

FC = 35
FCTM = 0.3 * (FC - 8) ** (2 / 3)  # fib Model Code 2010 eq. 5.1-3


def half_beam(span, shear_span, height, thickness, size, bars, **tables):
    """The left half of a beam under two loads. Its support is at x = 150."""
    end = 150 + span / 2
    parts = {
        "bars": [line("bottom", "steel", [0, 50], [end, 50], **bars)],
        "supports": [
            {"name": "left", "at": [150, 0], "plate": 100, "fix": "y"},
            {"name": "mirror", "path": [[end, 0], [end, height]], "fix": "x"},
        ],
        "loads": [{"name": "ram", "at": [[150 + shear_span, height]], "plate": 100}],
    }
    return member(end, height, thickness, "concrete", size, **parts | tables)


def test_a_beam_in_shear_is_as_strong_in_layers_beside_an_idle_block_and_with_its_ft_stated():
    def peak(change=None, **tables):
        case = half_beam(2100, 900, 300, 150, 50, {"area": 900}, **tables)
        return run(case | (change(case) if change else {}), failure()).outcome.peak_load_kN

    def layers(case):
        return {"regions": [case["regions"][0] | {"name": f"y{y}", "y": [y, y + 100]} for y in (0, 100, 200)]}

    block = {"name": "block", "material": "concrete", "x": [0, 100], "y": [300, 1500], "thickness": 150}
    stated = {"concrete": {"type": "concrete", "fc": FC, "E": 30_000, "ft": FCTM}}
    assert [peak(layers), peak(regions=[block]), peak(materials=stated)] == pytest.approx([peak()] * 3, rel=0.03)


def test_a_sheet_debonds_from_a_crack_at_one_load_on_coarse_and_fine_cells():
    """That load is near the one at the debonding strain of ACI 440.2R-17, eq. 10.1.1."""
    links = {"name": "links", "material": "steel", "area": 90, "spacing": 90, "x": [0, 1530], "y": [25, 335]}
    sheet = line("sheet", "frp", [240, 0], [1530, 0], width=150, thickness=0.5, anchored=True)  # so cells are even
    materials = {"steel": {"type": "steel", "fy": 500}, "frp": {"type": "frp", "E": 230_000, "fu": 3500}}
    parts = {"stirrups": [links | {"smeared": True}], "laminates": [sheet], "materials": materials}
    coarse, fine = (run(half_beam(2760, 1200, 360, 200, size, {"area": 378}, **parts), failure()) for size in (30, 12))
    assert coarse.outcome.peak_load_kN == pytest.approx(fine.outcome.peak_load_kN, rel=0.05)
    forces = 378 * 500, 75 * 230_000 * 0.41 * math.sqrt(FC / (230_000 * 0.5))
    half_block = sum(forces) / (1.7 * FC * 200)
    moment = forces[0] * (310 - half_block) + forces[1] * (360 - half_block)
    assert coarse.outcome.peak_load_kN == pytest.approx(moment / 1200e3, rel=0.15)


def test_a_plate_bears_alike_on_fine_and_very_fine_cells():
    """The bearing strength of EN 1992-1-1:2004 6.7 is never below the loaded area times the strength."""
    supports = [
        {"name": "base", "path": [[0, 0], [1000, 0]], "fix": "y"},
        {"name": "pin", "at": [500, 0], "fix": "x"},
    ]
    bars = [line(f"tie_{y}", "steel", [0, y], [1000, y], area=100) for y in range(50, 1000, 100)]
    loads = [{"name": "ram", "at": [[500, 1000]], "plate": 250}]
    cases = (member(1000, 1000, 100, "concrete", size, supports=supports, bars=bars, loads=loads) for size in (18, 9))
    fine, finer = (run(case, deflection(0.8)).outcome.peak_load_kN for case in cases)
    assert finer == pytest.approx(fine, rel=0.08)
    assert finer > FC * 250 * 100 / 1e3


@pytest.mark.parametrize("diameter", [16, 32])
def test_the_widest_crack_is_near_that_of_eurocode_2(diameter):
    """EN 1992-1-1:2004 eq. 7.8 to 7.11, for a short-term load."""
    b, h, d, area, stress, ratio_of_moduli = 400, 500, 450, 1608, 290, ES / 30_000
    x = ratio_of_moduli * area / b * (math.sqrt(1 + 2 * b * d / (ratio_of_moduli * area)) - 1)
    ratio = area / (b * min(2.5 * (h - d), (h - x) / 3))
    strain = max(stress - 0.6 * FCTM * (1 / ratio + ratio_of_moduli), 0.6 * stress) / ES
    expected = (3.4 * (50 - diameter / 2) + 0.17 * diameter / ratio) * strain
    links = {"name": "links", "material": "steel", "area": 150, "spacing": 125, "x": [0, 2850], "y": [30, 470]}
    case = half_beam(5400, 1800, h, b, 50, {"area": area, "diameter": diameter}, stirrups=[links | {"smeared": True}])
    loaded = run(case, force(stress * area * (d - x / 3) / 1800 / 1e3))
    assert loaded.stages[0].max_crack_width_mm == pytest.approx(expected, rel=0.3)


def test_a_plain_beam_breaks_at_the_flexural_strength_of_the_model_code():
    """fib Model Code 2010 eq. 5.1-8."""
    case = half_beam(1350, 450, 300, 150, 25, {}) | {"bars": []}
    stress = run(case, deflection(0.3)).outcome.peak_load_kN * 1e3 * 450 / (150 * 300**2 / 6)
    assert stress == pytest.approx(FCTM * (1 + 1 / (0.06 * 300**0.7)), rel=0.2)


def test_smoothing_keeps_a_constant_and_spreads_a_band_as_the_closed_form_does():
    """A band of unit integral becomes exp(-distance / l) / (2 l)."""
    xs, size, length = np.arange(-1005.0, 1010, 10), 10, 100
    nodes = np.array([(x, y) for x in xs for y in (0, size)])
    cells = 2 * np.arange(len(xs) - 1)[:, None] + [0, 2, 3, 1]
    shapes = cell_shapes(nodes, cells)
    smoothing = Smoothing(cells, shapes.modes, shapes.area, np.full(len(cells), length))
    middles = xs[:-1] + size / 2
    assert smoothing.mean(np.full(len(cells), 3.0)) == pytest.approx(3.0)
    expected = np.exp(-abs(middles) / length) / (2 * length)
    assert smoothing.mean((middles == 0) / size) == pytest.approx(expected, abs=0.06 * expected.max())


@pytest.mark.parametrize("seed", range(3))
def test_a_notched_beam_on_irregular_cells_breaks_through_for_its_fracture_energy(tmp_path, seed):
    """The work is Gf times the ligament (RILEM TC 50-FMC, 1985)."""
    x, y = np.meshgrid(np.arange(0, 731, 10.0), np.arange(0, 161, 10.0), indexing="ij")
    is_free = (y % 160 > 0) & (x % 730 > 0) & ((abs(x - 365) > 5) | (y > 50))
    shifts = np.random.default_rng(seed).uniform(-2.5, 2.5, (x.size, 2)) * is_free.reshape(-1, 1)
    nodes = np.column_stack([x.ravel(), y.ravel()]) + shifts
    first = np.flatnonzero((x < 730) & (y < 160) & ((x != 360) | (y >= 50)))
    meshio.write_points_cells(tmp_path / "beam.vtu", nodes, {"quad": first[:, None] + [0, 17, 18, 1]})
    (tmp_path / "beam.toml").write_text("""
        format = 1
        mesh.file = "beam.vtu"
        materials.plain = { type = "concrete", fc = 40, ft = 3, Gf = 0.1, E = 30000 }
        regions = [{ name = "beam", material = "plain", x = [0, 730], y = [0, 160], thickness = 100 }]
        supports = [{ name = "left", at = [40, 0], plate = 30, fix = "xy" },
                    { name = "right", at = [690, 0], plate = 30, fix = "y" }]
        loads = [{ name = "ram", at = [[365, 160]], plate = 30 }]
        stages = [{ name = "push", load = "ram", to_deflection = 2 }]
    """)
    simulation = Simulation(load_case(tmp_path / "beam.toml"))
    travel, load = np.array([(0, 0)] + [(step.deflection_mm, 1000 * step.load_kN) for step in simulation.steps()]).T
    assert simulation.outcome().status == "completed"
    assert np.diff(travel) @ (load[1:] + load[:-1]) / 2 == pytest.approx(0.1 * 110 * 100, rel=0.15)
