"""A phase is one action of a stage, taken step by step. All that it remembers can be saved."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from fem.arrays import Floats
from fem.findings import Finding
from fem.materials.law import State
from fem.solve import findings
from fem.solve.equilibrium.iteration import Problem, Trial
from fem.solve.equilibrium.solver import Solver
from fem.solve.failure.naming import name_failure
from fem.solve.failure.snapshot import Snapshot

Ending = Literal["", "reached", "collapsed", "gave_up"]
SMALLEST_SHARE = 1 / 64
GLIMPSE = 0.005  # of the member's length: how far a collapse is followed in order to name it


@dataclass
class Progress:
    ending: Ending = ""  # empty while the phase goes on
    failure_mode: str | None = None
    failure_findings: list[Finding] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


class Phase(ABC):
    progress: Progress

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        self.arrays: State = {}

    def records(self) -> dict[str, Any]:
        """The dataclasses that hold all it remembers, beside `arrays`."""
        return {"progress": self.progress}

    def restore(self, records: dict[str, dict[str, Any]], arrays: State) -> None:
        """Take up the fields that `records` once had."""
        for name, record in self.records().items():
            vars(record).update(records[name])
        for name in ("findings", "failure_findings"):
            setattr(self.progress, name, [Finding.from_json(saved) for saved in records["progress"][name]])
        self.arrays = arrays

    def passed_peak(self) -> Snapshot | None:
        """The member at the peak load of this phase, if the load has since fallen."""
        return None

    def _name_collapse(self, trial: Trial) -> None:
        """From the way in which the member ran away, for the last equilibrium may show no sign of it."""
        solver = self.solver
        saved = solver.snapshot()
        before = Snapshot.of(solver)
        move = trial.u - solver.u
        move *= GLIMPSE * solver.structure.extent / np.abs(move[: solver.structure.mesh.nodes.size]).max()
        solver.accept(replace(trial, u=solver.u + move, history=None))
        self.progress.failure_mode, description = name_failure(solver.structure, before, Snapshot.of(solver))
        self.progress.failure_findings.append(description)
        solver.restore(saved)

    @abstractmethod
    def begin(self) -> None:
        """Called once, and not again after a restart."""

    @abstractmethod
    def advance(self) -> Trial | None:
        """Take one step, and return it. If there is none to take, the phase has an ending."""


@dataclass
class RampProgress(Progress):
    share: float = 0.0
    size: float = 1.0


class Ramp(Phase):
    """Brings an action from nothing to its whole while the loads stay: weight, a jack's force, an initial strain."""

    progress: RampProgress

    def __init__(
        self, solver: Solver, start: Callable[[], Floats], apply: Callable[[Floats, float], None],
        finish: Callable[[], None] = lambda: None, steps: int = 1,
    ) -> None:  # fmt: skip
        """`start` prepares the member and returns whatever `apply` needs beside the share."""
        super().__init__(solver)
        self._start = start
        self._apply = apply
        self._finish = finish
        self._largest = min(solver.structure.case.analysis.step_scale / steps, 1.0) if steps > 1 else 1.0
        self.progress = RampProgress(size=self._largest)

    def begin(self) -> None:
        self.arrays["start"] = self._start()

    def _problem(self) -> Problem:
        return self.solver.problem()

    def _seek(self, last_try: bool) -> Trial:
        """Equilibrium under the share that has been applied."""
        solver = self.solver
        return (solver.solve if last_try else solver.attempt)(self._problem(), solver.u, 0.0)

    def advance(self) -> Trial | None:
        solver = self.solver
        progress = self.progress
        while True:
            share = min(progress.share + progress.size, 1.0)
            share = 1.0 if share > 1 - 1e-9 else share
            self._apply(self.arrays["start"], share)
            last_try = progress.size <= SMALLEST_SHARE
            trial = self._seek(last_try)
            if trial.converged or last_try:
                break
            progress.size /= 4
        if not trial.converged:
            progress.ending = "collapsed" if solver.ran_away(trial) else "gave_up"
            progress.failure_findings = [findings.NO_EQUILIBRIUM(share=progress.share)]
            if progress.ending == "collapsed" and np.isfinite(trial.u).all():
                self._name_collapse(trial)
            self._apply(self.arrays["start"], progress.share)
            return None
        breaks = solver.rupture_ratio(trial.u) >= 1  # then another step must find equilibrium without what broke
        solver.accept(trial)
        progress.share = share
        progress.size = min(2 * progress.size, self._largest)
        if share == 1 and not breaks:
            self._finish()
            progress.ending = "reached"
        return trial
