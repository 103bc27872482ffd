"""When a loading stage takes the member to have failed. docs/theory/solver.md lists these rules."""

from __future__ import annotations

from fem.solve.stages.load_path import LoadPath

COLLAPSED = 0.6  # a cracked member that drops below this share of its peak has failed, whatever it might carry later
DEEP_DROP = 0.8  # so has one that drops below this share,
RECOVERY = 1.55  # and has not regained the peak by so many times the travel there
FIRST_CRACK_TRAVEL = 6.0  # a nearly linear member is followed to so many times the travel at its peak,
TAKE_OVER_FIRST = 40.0  # or so many if bars may yet take over: about their yield strain over the cracking strain
TAKE_OVER_LATER = 3.0  # the same after a later crack, which can at most double the compliance
BARELY_CRACKED = 3.0  # of the elastic compliance: below it, the first crack may still have far to open
DEFLECTION_LIMIT = 1 / 15  # of the member's length: beyond it the member is taken as a mechanism


def peak_is_behind(path: LoadPath, mode: str | None = None, has_reserve: bool = False) -> bool:
    """`mode` names the drop from the peak. A member has a reserve if it is reinforced, and nothing has given way."""
    if path.steps_since_peak >= 2 and _carries_nothing(path):
        return True
    if has_reserve and _bars_may_take_over(path, mode):
        return False
    if path.peak_is_first_crack:
        return _first_crack_was_failure(path)
    return _dropped_deeply(path) or _stays_down(path)


def ends_at(path: LoadPath, load: float, mode: str | None) -> bool:
    """Whether a member that has dropped already would surely have failed if its next step ended at this load."""
    has_failed = path.has_dropped and not path.peak_is_first_crack and mode not in (None, "tension")
    return has_failed and path.carried(load) < COLLAPSED * path.carried(path.peak)


def deflected_too_far(path: LoadPath, length: float, to_failure: bool) -> bool:
    """On the way to a stated force, this stops only a load that has almost ceased to rise."""
    is_flat = path.load_increment * path.max_travel < 0.1 * path.travel_increment * path.carried(path.peak)
    return path.max_travel > DEFLECTION_LIMIT * length and (to_failure or is_flat)


def _is_rising(path: LoadPath) -> bool:
    return path.load_increment > 0 and path.travel_increment > 0


def _carries_nothing(path: LoadPath) -> bool:
    return path.has_dropped and path.share_of_peak < 0.05 and not (_is_rising(path) and path.share_of_peak > 0.01)


def _bars_may_take_over(path: LoadPath, mode: str | None) -> bool:
    """A diagonal crack in a member that was cracked already is a failure in shear. Any other may be only a crack."""
    if path.peak_is_first_crack:
        return mode in ("tension", "shear") and path.travel < TAKE_OVER_FIRST * path.peak_travel
    is_barely_cracked = path.peak_travel < BARELY_CRACKED * path.elastic_compliance * path.peak
    wait = TAKE_OVER_FIRST if is_barely_cracked else TAKE_OVER_LATER
    return mode == "tension" and path.travel < wait * path.peak_travel


def _first_crack_was_failure(path: LoadPath) -> bool:
    is_down = path.steps_since_peak >= 2 and path.share_of_peak < COLLAPSED and not _is_rising(path)
    return path.has_dropped and is_down and path.travel > FIRST_CRACK_TRAVEL * path.peak_travel


def _dropped_deeply(path: LoadPath) -> bool:
    recovers_late = path.least_share < DEEP_DROP and path.travel > RECOVERY * path.peak_travel
    return path.least_share < COLLAPSED or recovers_late


def _stays_down(path: LoadPath) -> bool:
    """The load has stayed down for a while, and at its present rate would not regain the peak by twice the travel."""
    just_snapped = path.load_increment <= -0.05 * path.carried(path.peak)  # then that rate is not yet known
    has_settled = path.travel > 1.25 * path.drop_travel and not just_snapped
    return path.has_dropped and has_settled and path.load + max(path.slope, 0.0) * path.travel < path.peak
