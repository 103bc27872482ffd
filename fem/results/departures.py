"""What a case has, or sets, that the tables of published tests did not."""

from __future__ import annotations

from collections.abc import Iterator

import shapely

from fem.case.model import Analysis, Bar, Case, Concrete, Frp, Laminate, Layer, Steel, Stirrups, Wrap
from fem.errors import InputError
from fem.materials.properties import concrete_properties
from fem.mesh.outline import region_shape
from fem.mesh.sizing import default_size
from fem.results.traits import Traits, concretes

USUAL_CELL = (0.45, 1.5)  # over the default size; the mesh study halves it
CALIBRATED = {"ft": "MPa", "Gf": "N/mm", "Gc": "N/mm"}


def untested_features(case: Case) -> list[str]:
    installs = [index for index, stage in enumerate(case.stages) if stage.install]
    installed = {name for stage in case.stages for name in stage.install}
    layers = [layer for sheet in case.laminates for layer in sheet.layers]
    sheets: list[Laminate | Wrap | Layer] = [*case.laminates, *case.wraps, *layers]
    cast_in: list[Bar | Stirrups] = [*(bar for bar in case.bars if bar.bond != "nsm"), *case.stirrups]
    found = {
        "prestress": case.tendons
        or any(bar.initial_strain for bar in case.bars)
        or any(sheet.initial_strain for sheet in case.laminates),
        "existing cracks as gaps": case.cracks,
        "crack injection": any(stage.repair for stage in case.stages),
        "loading before strengthening": installs and any(stage.load for stage in case.stages[: installs[-1]]),
        "a jacket or overlay": any(region.name in installed for region in case.regions),
        "bonded steel or other sheets that are not FRP": any(not _is(case, sheet.material, Frp) for sheet in sheets),
        "near-surface-mounted bars": any(bar.bond == "nsm" for bar in case.bars),
        "bars that slip": any(bar.bond in ("ribbed", "plain") for bar in case.bars),
        "bars or stirrups that are not steel": any(not _is(case, part.material, Steel) for part in cast_in),
        "laminates together with wraps": case.laminates and case.wraps,
        "wrap fibres flatter than 45 degrees": any(abs(wrap.angle - 90) > 45 for wrap in case.wraps),
        "concrete joined to another material": any(not _is(case, part.material, Concrete) for part in case.regions),
        "an imported mesh": case.mesh.file,
    }
    return [name for name, present in found.items() if present]


def untested_shapes(case: Case, traits: Traits, flanges_tested: bool) -> list[str]:
    widths = {region.thickness for region in case.regions}
    flanged = len(widths) > 1 or any(isinstance(width, tuple) for width in widths)
    found = {
        "openings": any(region.holes for region in case.regions),
        "an outline other than a rectangle": any(region.polygon for region in case.regions),
        "a section of varying width": flanged and not flanges_tested,
        "a spread load or unequal shear spans": not traits.evenly_loaded,
        "a second load": len({stage.load for stage in case.stages if stage.load}) > 1,
        "a beam held in x at both supports": traits.form == "beam" and all("x" in part.fix for part in case.supports),
    }
    return [name for name, present in found.items() if present]


def changed_defaults(case: Case) -> Iterator[str]:
    for name, given in concretes(case).items():
        yield from _changed_concrete(name, given)
    for sheet in case.laminates:
        if sheet.bond == "perfect":
            yield f"laminates.{sheet.name}: with perfect bond it cannot slip off, so the strength may be too high."
    share = _cell_over_default(case)
    if not USUAL_CELL[0] <= share <= USUAL_CELL[1]:
        yield (
            f"mesh: the cells are {share:.2g} times the default size, with which the error was measured. "
            "Check the answer with fem converge."
        )
    usual, given_analysis = Analysis(), case.analysis
    for key in ("tolerance", "step_scale"):
        if (value := getattr(given_analysis, key)) > (default := getattr(usual, key)):
            yield f"analysis.{key}: {value:g} is above the default, {default:g}, so the run may overshoot a failure."


def _changed_concrete(name: str, given: Concrete) -> Iterator[str]:
    usual_model = Concrete.model_fields["crack_model"].default
    if given.crack_model != usual_model:
        yield f'materials.{name}: the error was measured with crack_model = "{usual_model}", not "{given.crack_model}".'
    usual = concrete_properties(given.model_copy(update=dict.fromkeys(CALIBRATED)))
    stated = {key: value for key in CALIBRATED if (value := getattr(given, key)) is not None}
    for key, value in stated.items():
        default = getattr(usual, key)
        if value > 1.02 * default:
            yield (
                f"materials.{name}.{key}: {value:.3g} {CALIBRATED[key]} is above the default, {default:.3g}, with "
                "which the error was measured. The default is for concrete in a member; a laboratory's value can "
                "raise the predicted shear strength."
            )
        elif value < 0.98 * default:
            yield f"materials.{name}.{key} is below the default for its fc, with which the error was measured."


def _cell_over_default(case: Case) -> float:
    if case.mesh.file:
        return 1.0
    if case.mesh.size is None:
        return 0.5**case.mesh.refine
    try:
        outline = shapely.union_all([region_shape(region) for region in case.regions])
    except InputError:  # such a case cannot be meshed, and says so when it is run
        return 1.0
    return case.mesh.size * 0.5**case.mesh.refine / default_size(case, outline)


def _is(case: Case, material: str, kind: type) -> bool:
    return isinstance(case.materials[material], kind)
