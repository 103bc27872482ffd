"""The kinds of warning that an analysis can give while it runs."""

from fem.findings import Kind

DROP = Kind(
    "solve.drop",
    "In stage '{stage}' the load dropped by over a tenth at {load:.4g} before it rose again. A real member may not "
    "survive such a drop, and slender beams without stirrups often do not, so take that load as the strength.",
    load="kN",
)
DEFLECTION_LIMIT = Kind(
    "solve.deflection_limit",
    "Stage '{stage}' was stopped because the deflection had reached 1/{divisor:.0f} of the member's length. The load "
    "then stood at {share:.0%} of its peak.",
)
COLLAPSE_CUT_SHORT = Kind(
    "solve.collapse_cut_short",
    "The collapse in stage '{stage}' was followed only until the load had fallen to {share:.0%} of its peak. The peak "
    "itself is not affected.",
)
FELL = Kind(
    "solve.fell",
    "In stage '{stage}' the member collapsed all at once: after the last step it could no longer hold the other loads "
    "that stand on it. The curve ends at that step.",
)
STEP_LIMIT = Kind(
    "solve.step_limit",
    "The analysis was stopped after analysis.max_steps = {steps:.0f} steps. Raise that limit to let it go on.",
)
NO_EQUILIBRIUM = Kind("solve.no_equilibrium", "No equilibrium was found beyond {share:.0%} of the stage's action.")
DAMAGE_WITHOUT_LOAD = Kind(
    "solve.damage_without_load",
    "Stage '{stage}' moves no load, yet it caused {event} in '{part}'. All later results include that damage, so "
    "look at the member as it stands after this stage.",
)
TENDON_ALREADY_BROKEN = Kind("solve.tendon_already_broken", "'{part}' has broken, so stage '{stage}' cannot stress it.")
NOTHING_INJECTED = Kind(
    "solve.nothing_injected",
    "Stage '{stage}' injected nothing, because no crack was {width:g} wide at that time. Unloading narrows cracks. "
    "Inject under load, or set min_width = 0 to inject every crack.",
    width="mm",
)
BEARING_PULLS = Kind(
    "solve.bearing_pulls",
    "In stage '{stage}', support '{part}' pulls on the member with up to {force}, whereas a plain bearing would lift "
    "off. Unless the member is really tied down there, the results are wrong: give that support lifts = true.",
    force="kN",
)
TIPPED = Kind(
    "solve.tipped",
    "The member lifted off {supports}, near x = {x:.0f}, y = {y:.0f}, and the other supports cannot keep it in place. "
    "It tips or slides as a whole, whatever its strength.",
)
LEFT_BARE = Kind(
    "solve.left_bare",
    "Stage '{stage}' leaves '{part}' bare where the region was, and it still carries force across the opening. If it "
    "is really cut there, add it to that stage's cut.",
)
BOWED = Kind(
    "solve.bowed",
    "The member is given an imperfection: a bow of {bow} in the shape in which it buckles, greatest near x = {x:.0f}, "
    "y = {y:.0f}. Straight and uncracked, it would buckle under {load:.4g} of the load of stage '{stage}'. "
    "Set analysis.imperfection to state another bow.",
    bow="mm",
    load="kN",
)
NOT_BOWED = Kind(
    "solve.not_bowed", "The stated imperfection was not applied, because no load of the case could buckle the member."
)
PAST_BUCKLING = Kind(
    "solve.past_buckling",
    "In stage '{stage}' the forces reached {ratio} times those at which the member buckles elastically, moving most "
    "near x = {x:.0f}, y = {y:.0f}. A straight strut stays straight, so its strength is overstated. Set "
    "analysis.large_displacements = true, and state an analysis.imperfection if the result then names none.",
)
