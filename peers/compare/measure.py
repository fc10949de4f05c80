"""Makes one run of one tool. The value of a plan is always the one that `rosterd check` gives."""

import json
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from compare.peer import ROSTERD, THREADS, cutoff
from compare.process import run_within
from compare.results import BOUND, Row


class Allowance(NamedTuple):
    set_up_seconds: float
    """For what a peer's limit does not cover."""
    mib: float


def make_command(problem: Path, tool: str, limit: float, seed: int) -> list[str]:
    if tool == BOUND:
        return [str(ROSTERD), "bound", str(problem), f"--time-limit={limit}s"]
    if tool == "rosterd":
        return [str(ROSTERD), "solve", str(problem), f"--time-limit={limit}s", f"--threads={THREADS}", f"--seed={seed}"]
    return [sys.executable, "-m", f"compare.{tool}", str(problem), f"--seconds={limit}", f"--seed={seed}"]


def measure(problem: Path, tool: str, limit: float, seed: int, allowance: Allowance, plans: Path) -> Row:
    command = make_command(problem, tool, limit, seed)
    outcome = run_within(command, cutoff(limit) + allowance.set_up_seconds, allowance.mib)
    wall = round(outcome.seconds, 2)
    row = Row(problem.stem, tool, limit, None, wall, wall, outcome.peak_mib, outcome.failure)
    if outcome.failure:
        return row
    answer = json.loads(outcome.output)
    if tool == BOUND:
        return row._replace(value=answer["bound"])
    row = row._replace(seconds=round(answer.get("seconds", wall), 2), note=answer.get("method", ""))
    if answer["shifts"] is None:
        return row._replace(note="no plan")
    plan = plans / f"{problem.stem}-{tool}-{limit:g}s.json"
    plan.write_text(json.dumps({"shifts": answer["shifts"]}), encoding="utf-8")
    value = check(problem, plan)
    return row._replace(note="illegal plan") if value is None else row._replace(value=value)


def check(problem: Path, plan: Path) -> float | None:
    """Give the plan's objective, or None where it breaks a rule."""
    checked = subprocess.run([ROSTERD, "check", problem, plan], stdout=subprocess.PIPE, check=False)
    return None if checked.returncode else float(json.loads(checked.stdout)["score"]["objective"])
