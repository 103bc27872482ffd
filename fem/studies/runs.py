"""One run of a study: what is sent to a worker, and what comes back. Neither needs a disk in common."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from fem import api
from fem.case.model import Case
from fem.errors import InputError
from fem.findings import Finding, sentences
from fem.results import trust
from fem.results.peak import failed_elsewhere
from fem.results.result import Result
from fem.results.summary import STATUS_FINDINGS, solver_stamp
from fem.studies.drops import load_at_drop

REFUSED = "refused"  # these values make a case that cannot be analysed
ERROR = "error"  # the run was lost, so a second start tries it again

Reader = Callable[[Result], dict[str, Any]]  # takes plain data from a result's fields, which stay with the worker


@dataclass(frozen=True)
class Run:
    """A row of a study. `status` is that of summary.json, or "refused", or "error"."""

    status: str
    reason: str = ""  # why the peak is not the answer to the case's last stage; empty if it is
    peak_load_kN: float | None = None
    deflection_at_peak_mm: float | None = None
    failure_mode: str | None = None
    dofs: int | None = None
    trust: dict[str, Any] = field(default_factory=dict, repr=False)
    findings: list[Finding] = field(default_factory=list, repr=False)
    load_kN: list[float] = field(default_factory=list, repr=False)
    deflection_mm: list[float] = field(default_factory=list, repr=False)
    values: dict[str, Any] = field(default_factory=dict)
    case_file: str = field(default="", repr=False)  # relative to the study's folder
    drop_kN: float | None = None  # the load at a drop from which the member recovered
    stage: str = field(default="", repr=False)  # the last that it began
    last_stage_from: int = field(default=0, repr=False)  # the index at which that begins on the curve
    failure_findings: list[Finding] = field(default_factory=list, repr=False)
    failure_at_mm: list[float] | None = field(default=None, repr=False)
    fatigue: dict[str, Any] = field(default_factory=dict, repr=False)  # by part, after its last cycles
    readings: dict[str, Any] = field(default_factory=dict, repr=False)

    @staticmethod
    def from_json(data: Mapping[str, Any]) -> Run:
        """Read what `dataclasses.asdict` gave."""
        nested: dict[str, Any] = {
            key: list(map(Finding.from_json, data[key])) for key in ("findings", "failure_findings")
        }
        return Run(**{**data, **nested})

    @property
    def end_deflection_mm(self) -> float | None:
        return self.deflection_mm[-1] if self.deflection_mm else None

    @property
    def warnings(self) -> list[str]:
        """The findings as sentences."""
        return sentences(self.findings)

    @property
    def answered(self) -> bool:
        return not self.reason

    @property
    def strength_kN(self) -> float:
        """The size of the peak load, or the load at a drop before it. Not a number without an answer."""
        if not self.answered or self.peak_load_kN is None:
            return float("nan")
        return abs(self.peak_load_kN) if self.drop_kN is None else self.drop_kN


@dataclass(frozen=True)
class Task:
    case: Case
    mesh: bytes | None  # the content of the case's mesh file
    solver: str
    reader: Reader | None = None


def as_given(case: Case, run: Run) -> Run:
    """The run with the trust of the real member, and without warnings about values that a study set."""
    if not run.trust:
        return run
    real = trust.assess(case, run.failure_mode)
    others = [found for found in run.findings if not found.kind.startswith(trust.TOPIC)]
    own = [found for found in others if not found.place.key or found.place.key[0] == "mesh"]
    figures = {key: value for key, value in vars(real).items() if key != "findings"}
    return replace(run, trust=figures, findings=own + real.findings)


def solve(task: Task) -> Run:
    """Done by a worker. Whatever goes wrong becomes the run's reason."""
    if task.solver != solver_stamp():
        return Run(ERROR, "the worker has another version of the solver; install the same one everywhere")
    try:
        with tempfile.TemporaryDirectory(prefix="fem-") as scratch:
            result = api.run(_unpacked(task, Path(scratch)), Path(scratch, "result"), summary_only=not task.reader)
            return replace(_row(result), readings=task.reader(result) if task.reader else {})
    except InputError as error:
        return Run(REFUSED, str(error))
    except Exception as error:
        return Run(ERROR, f"{type(error).__name__}: {error}")


def _unpacked(task: Task, folder: Path) -> Case:
    if task.mesh is None:
        return task.case
    file = folder / str(task.case.mesh.file).replace("\\", "/").rsplit("/")[-1]
    file.write_bytes(task.mesh)
    return task.case.model_copy(update={"mesh": task.case.mesh.model_copy(update={"file": str(file)})})


def _row(result: Result) -> Run:
    return Run(
        status=result.status,
        reason=_reason(result),
        peak_load_kN=result.peak_load_kN,
        deflection_at_peak_mm=result.deflection_at_peak_mm,
        failure_mode=result.failure_mode,
        dofs=result.outcome.dofs,
        trust=result.summary["trust"],
        findings=[finding for finding in result.findings if finding not in STATUS_FINDINGS.values()],
        load_kN=result.curve.load_kN.tolist(),
        deflection_mm=result.curve.deflection_mm.tolist(),
        drop_kN=load_at_drop(result.case, result.findings, result.peak_load_kN),
        stage=_reached(result),
        last_stage_from=int((result.curve.stage != _reached(result)).sum()),
        failure_findings=result.failure_findings,
        failure_at_mm=result.outcome.failure_at_mm,
        fatigue={part: record for stage in result.outcome.stages for part, record in stage.fatigue.items()},
    )


def _reached(result: Result) -> str:
    return result.outcome.stages[-1].name if result.outcome.stages else result.case.stages[0].name


def _reason(result: Result) -> str:
    last, reached = result.case.stages[-1], _reached(result)
    if result.status == "failed_early" and (reached != last.name or not last.moved_loads):
        return f"The member failed early, in stage '{reached}'."
    if failed_elsewhere(result.case, result.outcome):
        return "The member failed in another stage than that of the peak load."
    return str(STATUS_FINDINGS.get(result.status, ""))
