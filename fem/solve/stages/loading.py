"""Moving one load, or several together, to a target, with steps that size themselves, past the peak if need be."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from fem.arrays import Floats
from fem.case.model import Stage
from fem.materials.law import State
from fem.solve import findings
from fem.solve.equilibrium.iteration import Trial
from fem.solve.equilibrium.solver import Solver
from fem.solve.failure.naming import name_failure
from fem.solve.failure.snapshot import Snapshot
from fem.solve.load_line import LoadLine, line_between
from fem.solve.stages import stop_rules
from fem.solve.stages.load_path import LoadPath
from fem.solve.stages.phase import Phase
from fem.solve.stages.step_size import GROWTH, StepSize
from fem.solve.stages.stepper import LoadingProgress, Stepper


class Loading(Phase):
    progress: LoadingProgress

    def __init__(self, solver: Solver, stage: Stage, gauge: Floats) -> None:
        """`gauge @ u` is the deflection that is reported, and to which `to_deflection` refers."""
        super().__init__(solver)
        self.stage = stage
        self.gauge = gauge
        self._bow = float(gauge @ solver.structure.bow)  # the gauge's reading on the untouched member
        self._moved = [solver.index(name) for name in stage.moved_loads]
        self.progress = LoadingProgress()
        self.step_size = StepSize(scale=solver.structure.case.analysis.step_scale)
        self.path = LoadPath()

    def records(self) -> dict[str, Any]:
        return super().records() | {"path": self.path, "step_size": self.step_size}

    def restore(self, records: dict[str, dict[str, Any]], arrays: State) -> None:
        super().restore(records, arrays)
        if "line" in arrays:
            self._follow(LoadLine(*arrays["line"]))

    def _follow(self, line: LoadLine) -> None:
        self.line = line
        self.pattern = self.solver.forces_of(line.shares)
        self.arrays["line"] = np.array(line)

    def _choose_line(self) -> None:
        """Also sets the places on it at which the stage starts, and at which its stated loads lie."""
        stage = self.stage
        totals = self.solver.levels
        stated = totals.copy()
        for index, load in enumerate(self.solver.structure.case.loads):
            if load.name in stage.loads:
                stated[index] = 1000 * stage.loads[load.name] * load.total
        stated = np.where(np.abs(stated - totals) > 1e-9 * np.abs([stated, totals]).max(), stated, totals)
        if (stated != totals).any():
            line, self.path.start_load, self.progress.stated = line_between(totals, stated)
        else:
            line = LoadLine.of_one(totals, self._moved[0])
            self.path.start_load = float(totals[self._moved[0]])
            force = None if stage.to_force is None else 1000 * stage.to_force
            self.progress.stated = self.path.start_load if stage.loads else force
        self._follow(line)

    @property
    def _target(self) -> float | None:
        """The place on the line at which to stop."""
        return None if self.stage.to_failure else self.progress.stated

    def load_factors(self) -> tuple[float, float] | None:
        """The present and the greatest load factor, if the stage has `loads`."""
        if not self.stage.loads or self.progress.stated is None:
            return None
        length = self.progress.stated - self.path.start_load
        return (self.path.load / length, self.path.peak / length) if length else (1.0, 1.0)

    def begin(self) -> None:
        solver = self.solver
        stage = self.stage
        path = self.path
        self.arrays = {"start": solver.u.copy(), "last": np.zeros(len(solver.u))}
        self._choose_line()
        if self._changes_no_force():
            return
        shape = self._stepper().tangent_shape()
        path.start_compliance = float(self.pattern @ solver.assembly.solve(self.pattern))
        if solver.u.any():
            solver.factorise_elastic()
        path.elastic_compliance = float(self.pattern @ solver.assembly.solve(self.pattern))
        to_target = math.inf
        if self._target is not None:
            to_target = (self._target - path.start_load) * path.start_compliance
        elif stage.to_deflection is not None:
            to_target = (stage.to_deflection + self._bow - float(self.gauge @ solver.u)) / (
                float(self.gauge @ shape) or 1.0
            )
        path.sign = math.copysign(1.0, to_target)
        path.standing = self._standing()
        ratio = max(element.elastic_ratio(path.sign * shape) for element in solver.structure.acting())
        linear = max(1 / max(ratio, 1e-30), GROWTH / 2 * abs(float(self.pattern @ (solver.u - solver.structure.bow))))
        linear = min(linear, solver.structure.buckling_loads.get(stage.name, math.inf) * path.start_compliance / 2)
        self.step_size.begin(min(linear, solver.structure.extent / 200), to_target)

    def _standing(self) -> float:
        """The resultant of the loads that stay, along that of the loads that move. Loads that balance have none."""
        count = self.solver.structure.mesh.nodes.size
        forces = self.solver.problem(self.line).held, self.path.sign * self.pattern
        held, moved = (force[:count].reshape(-1, 2).sum(axis=0) for force in forces)
        return max(float(held @ moved), 0.0)

    def _changes_no_force(self) -> bool:
        """Whether the loads stand at their multiples already, or cancel one another."""
        cancel = np.abs(self.pattern).sum() < 1e-9
        return bool(self.stage.loads) and (cancel or self.progress.stated == self.path.start_load)

    def _stand_still(self) -> Trial | None:
        solver = self.solver
        trial = solver.solve(solver.problem(self.line), solver.u, self.progress.stated or 0.0)
        self.progress.ending = "reached" if trial.converged and not self.stage.to_failure else "gave_up"
        if not trial.converged:
            return None
        solver.accept(trial, self.line)
        self.path.load = self.path.peak = self.path.added(trial.load)
        return trial

    def advance(self) -> Trial | None:
        if self._changes_no_force():
            return self._stand_still()
        stepper = self._stepper()
        trial = stepper.find()
        if trial is not None:
            self._accept(trial)
            self._judge_failure()
        elif stepper.left_collapsing:
            self._fail()
        else:
            self._stall(stepper.runaway)
        if self.progress.ending and self.path.first_drop:
            total = self.line.totals(self.path.first_drop)[self._moved].sum()
            self.progress.findings.append(findings.DROP(stage=self.stage.name, load=float(total) / 1000))
        return trial

    def passed_peak(self) -> Snapshot | None:
        return Snapshot.from_arrays(self.arrays, self.solver) if self.path.steps_since_peak else None

    def _stepper(self) -> Stepper:
        deflection = self.stage.to_deflection
        return Stepper(
            solver=self.solver,
            control=self.stage.control or "displacement",
            line=self.line,
            pattern=self.pattern,
            gauge=self.gauge,
            to_load=self._target,
            to_reading=None if deflection is None else deflection + self._bow,
            path=self.path,
            step_size=self.step_size,
            progress=self.progress,
            start=self.arrays["start"],
            last_move=self.arrays["last"],
        )

    def _accept(self, trial: Trial) -> None:
        solver = self.solver
        path = self.path
        load = path.added(trial.load)
        move = trial.u - solver.u
        if load > path.peak:
            self.progress.failure_mode = None
            self.progress.failure_findings = []
        elif path.steps_since_peak == 0:
            self.arrays |= Snapshot.of(solver).to_arrays()
        ratio = solver.rupture_ratio(trial.u)
        ruptured = ratio >= 1
        solver.accept(trial, self.line)
        self.arrays["last"] = move
        self.progress.rupture_ratio = solver.rupture_ratio(solver.u) if ruptured else ratio
        path.add_step(path.sign * float(self.pattern @ move), load, ruptured)
        self.step_size.adapt(path, trial.iterations)

    def _judge_failure(self) -> None:
        path = self.path
        if path.has_dropped:
            self._name_failure()
        if self.progress.ending or self.stage.to_deflection is not None:
            return
        if stop_rules.peak_is_behind(path, self.progress.failure_mode, path.has_dropped and self._has_reserve()):
            self._fail()
        elif stop_rules.deflected_too_far(path, self.solver.structure.extent, self.stage.to_failure):
            self._fail()
            divisor = 1 / stop_rules.DEFLECTION_LIMIT
            stopped = findings.DEFLECTION_LIMIT(stage=self.stage.name, divisor=divisor, share=path.share_of_peak)
            self.progress.findings.append(stopped)

    def _has_reserve(self) -> bool:
        """Whether the member is reinforced, and nothing in it has crushed or broken."""
        structure = self.solver.structure
        events = {event for element in structure.acting() for event in element.events()}
        return any(part.installed for part in structure.lines.values()) and not events & {"crushing", "rupture"}

    def _name_failure(self) -> None:
        """Only the first time after each peak: as a collapse goes on, it damages much that did not cause it."""
        if self.progress.failure_mode is None:
            mode, description = name_failure(self.solver.structure, self.passed_peak(), Snapshot.of(self.solver))
            self.progress.failure_mode = mode
            self.progress.failure_findings = [description]

    def _fail(self) -> None:
        self._name_failure()
        self.progress.ending = "reached" if self.stage.to_failure else "collapsed"

    def _stall(self, runaway: Trial | None) -> None:
        """A stall leaves an answer only after a clear peak, or if the member fell under the loads that stand."""
        path = self.path
        if path.has_dropped and not path.peak_is_first_crack:
            found = findings.COLLAPSE_CUT_SHORT(stage=self.stage.name, share=path.share_of_peak)
        elif runaway is not None:
            found = findings.FELL(stage=self.stage.name)
            if self.progress.failure_mode is None:
                self._name_collapse(runaway)
        else:
            self.progress.ending = "gave_up"
            return
        self._fail()
        self.progress.findings.append(found)
