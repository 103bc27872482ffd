"""Finding the next step of a loading stage: one in equilibrium that passes no peak, rupture or target by much."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial

from fem.arrays import Floats
from fem.solve.equilibrium.iteration import ANY_LOAD, Control, Range, Trial
from fem.solve.equilibrium.solver import Solver, Watch
from fem.solve.load_line import LoadLine
from fem.solve.stages import stop_rules
from fem.solve.stages.load_path import LoadPath
from fem.solve.stages.phase import Progress
from fem.solve.stages.step_size import StepSize

ALLOWED_DROP = 0.04  # of the load: a step in which it drops by more is taken again in smaller ones
SNAP = 0.15  # a drop by this share while iterating is a snap
RUPTURE_OVERSHOOT = 0.01
PAST_TARGET = 1.03  # a step aims so much beyond a stated deflection, and then comes back to it
RETRIES = (0.2, 15.0)  # a step that found no equilibrium is tried again so much smaller, then larger


@dataclass
class LoadingProgress(Progress):
    on_arc: bool = False  # whether the last step was taken under arc-length control
    rupture_ratio: float = 0.0  # at the last step
    stated: float | None = None  # the place on the line of `to_force`, or of the multiples in `loads`


@dataclass
class Stepper:
    """It serves for one step. What outlasts the step lies in `path`, `step_size` and `progress`."""

    solver: Solver
    control: Control
    line: LoadLine
    pattern: Floats
    gauge: Floats
    to_load: float | None  # the place on the line at which to stop
    to_reading: float | None  # or else the value of `gauge @ u`
    path: LoadPath
    step_size: StepSize
    progress: LoadingProgress
    start: Floats  # the displacements as the stage began
    last_move: Floats
    left_collapsing: bool = False  # whether the search was given up as needless, because the member has failed
    runaway: Trial | None = None  # how it fell, if the loads that stand brought it down at every size of step

    def find(self) -> Trial | None:
        trial = None
        if self.progress.on_arc:
            trial = self._arc_step(self.last_move, self.path.load_increment, extrapolate=True)
        return trial or self._step()

    def tangent_shape(self) -> Floats:
        """The displacements for a unit of deflection."""
        self.solver.assembly.factorise(self.solver.u)
        shape = self.solver.assembly.solve(self.pattern)
        return shape / (self.pattern @ shape)

    def _step(self) -> Trial | None:
        """A step under displacement control, made smaller until it passes no peak, rupture or target by much."""
        solver = self.solver
        path = self.path
        self.progress.on_arc = False
        retries = list(RETRIES)
        failures: list[Trial] = []
        shape = self.last_move / path.travel_increment if path.smooth else path.sign * self.tangent_shape()
        fine = self.step_size.fine(path)
        size = min(self.step_size.first_try(path), max(PAST_TARGET * self._travel_to_deflection(shape), fine / 4))
        problem = solver.problem(self.line, "displacement")
        if self.control == "force" and (trial := self._force_step(shape, size)):
            return trial
        while size > 1e-4 * min(fine, self.step_size.largest):
            could_hide_peak = len(retries) == len(RETRIES) and self.step_size.could_hide_peak(path, size)
            watch = Watch(
                allowed=self._above_drop(ALLOWED_DROP) if could_hide_peak else ANY_LOAD,
                steady=self._above_drop(SNAP),
                is_futile=partial(self._is_futile, can_shrink=size > fine / 2),
            )
            trial = solver.solve(problem, solver.u + size * shape, path.total(path.load + path.slope * size), watch)
            if not trial.is_within(watch.allowed):
                size = self.step_size.short_of_drop(path, size)
            elif not trial.converged and self._is_collapsing(trial):
                self.left_collapsing = True
                break
            elif not trial.converged and watch.is_futile(trial):
                size = max(size / 3, fine / 2)
            elif not trial.converged:
                failures.append(trial)
                if not retries:
                    if problem.held.any() and all(map(self._has_fallen_down, failures)):
                        self.runaway = min(failures, key=lambda failure: failure.residual)
                    break
                size = size * retries.pop(0)
                shape = path.sign * self.tangent_shape()
            elif size > fine / 2 and (ratio := self._overshoot(trial)):
                before = self.progress.rupture_ratio
                share = (1 + RUPTURE_OVERSHOOT / 3 - before) / (ratio - before)
                size = max(size * min(share, 0.9), fine / 2)
            elif landed := self._stop_at_target(self._follow_snap(trial)):
                self.step_size.next = size
                return landed
            else:
                size /= 2
        return None

    def _travel_to_deflection(self, shape: Floats) -> float:
        """The travel along `shape` that reaches `to_reading`, if there is one that lies that way."""
        if self.to_reading is None:
            return math.inf
        travel = (self.to_reading - float(self.gauge @ self.solver.u)) / (float(self.gauge @ shape) or 1.0)
        return travel if travel > 0 else math.inf

    def _overshoot(self, trial: Trial) -> float | None:
        """The rupture ratio, if it is too far past 1. What breaks in a snap, once the load is down, broke in time."""
        path = self.path
        has_fallen = path.carried(path.added(trial.load)) < (1 - ALLOWED_DROP) * path.carried(path.peak)
        if has_fallen and (trial.history or not trial.converged):
            return None
        ratio = self.solver.rupture_ratio(trial.u)
        return ratio if ratio > 1 + RUPTURE_OVERSHOOT else None

    def _is_collapsing(self, trial: Trial) -> bool:
        """Whether a relaxing member, whose failure has its name already, has fallen so far that the stage must stop."""
        if self.to_reading is not None or self.solver.ran_away(trial):
            return False
        return stop_rules.ends_at(self.path, self.path.added(trial.load), self.progress.failure_mode)

    def _has_fallen_down(self, trial: Trial) -> bool:
        """Every iteration lowers the energy, so a member runs away while its load is lost only if it is a mechanism."""
        has_lost_load = not trial.is_within(self._above_drop(1 - stop_rules.COLLAPSED))
        return has_lost_load and math.isfinite(trial.residual) and self.solver.ran_away(trial)

    def _is_futile(self, trial: Trial, can_shrink: bool) -> bool:
        return self._is_collapsing(trial) or (can_shrink and self._overshoot(trial) is not None)

    def _above_drop(self, share: float) -> Range:
        """The loads that lie less than this share below the present one."""
        path = self.path
        if path.carried(path.load) <= 0:
            return ANY_LOAD
        lowest = path.total(path.load - share * path.carried(path.load))
        return (lowest, math.inf) if path.sign > 0 else (-math.inf, lowest)

    def _force_step(self, shape: Floats, size: float) -> Trial | None:
        """None if the member cannot take the increment without a leap, so that displacement control must take over."""
        solver = self.solver
        path = self.path
        rise = size * (path.slope if path.max_travel else 1 / path.start_compliance)
        if rise <= 0:
            return None
        trial = solver.attempt(solver.problem(self.line), solver.u + size * shape, path.total(path.load + rise))
        steady = trial.converged and abs(self.pattern @ (trial.u - solver.u)) < 3 * size
        return self._stop_at_target(trial) if steady and solver.rupture_ratio(trial.u) < 1 else None

    def _follow_snap(self, trial: Trial) -> Trial:
        """Under arc-length control, go back to where the load began to drop and follow the path from there."""
        change = self.path.added(trial.load) - self.path.load
        if self.control != "arc-length" or change >= 0:
            return trial
        return self._arc_step(trial.u - self.solver.u, change, extrapolate=False) or trial

    def _arc_step(self, move: Floats, change: float, extrapolate: bool) -> Trial | None:
        """A step that dissipates a set energy (Gutierrez 2004) in the mechanism that `move` shows."""
        solver = self.solver
        path = self.path
        if path.load <= 0 or change >= 0:
            return None
        mechanism = move - change / path.load * (solver.u - self.start)
        problem = replace(solver.problem(self.line, "arc-length"), mechanism=mechanism)
        allowed = ALLOWED_DROP * self.step_size.scale * max(path.load, path.peak / 4)
        opening = path.sign * float(self.pattern @ mechanism)  # twice the energy dissipated, over the load
        share = min(2.0, allowed / -change, self.step_size.usual(path) / max(opening, 1e-30))
        for _ in range(5 if opening > 0 else 0):
            guess = solver.u + share * (move if extrapolate else mechanism)
            trial = solver.attempt(problem, guess, path.total(path.load + share * change))
            rise = path.added(trial.load) - path.load
            travel = path.sign * self.pattern @ (trial.u - solver.u)
            dissipates = travel - rise / path.load * path.travel > 0.1 * share * opening
            if trial.converged and dissipates and abs(rise) < 2.5 * allowed:
                self.progress.on_arc = True
                return self._stop_at_target(trial)
            share /= 3
        return None

    def _stop_at_target(self, trial: Trial) -> Trial | None:
        """The trial if it is short of the target, or else the state at the target; None if that was not found."""
        landed: Trial | None = trial
        if self.to_load is not None:
            landed = self._at_force(trial, self.to_load)
        elif self.to_reading is not None:
            landed = self._at_deflection(trial, self.to_reading)
        if landed is not None and landed is not trial:
            self.progress.ending = "reached"
        return landed

    def _at_force(self, trial: Trial, target: float) -> Trial | None:
        solver = self.solver
        path = self.path
        if path.sign * (trial.load - target) < 0:
            return trial
        share = (target - path.total(path.load)) / (trial.load - path.total(path.load) or 1.0)
        landed = solver.solve(solver.problem(self.line), solver.u + share * (trial.u - solver.u), target)
        step, leap = (abs(self.pattern @ (end.u - solver.u)) for end in (trial, landed))
        return landed if landed.converged and leap <= 2 * step + self.step_size.fine(path) else None

    def _at_deflection(self, trial: Trial, target: float) -> Trial | None:
        solver = self.solver
        before = float(self.gauge @ self.solver.u)
        if (self.gauge @ trial.u - target) * (before - target) > 0:
            return trial
        problem = solver.problem(self.line, "displacement")
        load = self.path.total(self.path.load)
        for _ in range(8):  # once, unless the deflection is read away from the load
            share = (target - before) / (float(self.gauge @ trial.u) - before or 1.0)
            trial = solver.solve(problem, solver.u + share * (trial.u - solver.u), load + share * (trial.load - load))
            if trial.converged and abs(self.gauge @ trial.u - target) <= 1e-3 * abs(target) + 1e-6:
                return trial
        return None
