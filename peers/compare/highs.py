"""Solve the file from `rosterd mip` with HiGHS, and print the plan."""

import json
import re
import subprocess
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from compare.greedy import greedy_plan
from compare.peer import ROSTERD, THREADS, Answer, answer_and_exit, cutoff, make_parser
from compare.plan import Plan
from compare.problem import Problem, RefusedError, read_problem

OPTIONS: dict[str, bool | int | float | str] = {
    "output_flag": False,
    "threads": THREADS,
    "parallel": "on",
    "mip_rel_gap": 0.0,
    "mip_heuristic_effort": 0.8,
    # Probing and enumeration take most of presolve's time on this model, and remove little.
    "presolve_rule_off": 1 << 15 | 1 << 16,
}


def solve(path: Path, seconds: float, seed: int) -> Answer:
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "model.lp")
        with model.open("w") as file:
            written = subprocess.run([ROSTERD, "mip", path], stdout=file, stderr=subprocess.PIPE, check=False)
        if written.returncode:
            raise RefusedError(written.stderr.decode().strip())
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in (OPTIONS | {"random_seed": seed}).items():
            expect(highs.setOptionValue(name, value), f"set {name}")
        expect(highs.readModel(str(model)), "read the model")
        names = highs.allVariableNames()

        start, spent = make_start(path, model, names, seconds / 10)
        if start:
            columns = np.array(list(start), dtype=np.int32)
            amounts = np.array(list(start.values()), dtype=float)
            expect(highs.setSolution(len(start), columns, amounts), "take the start")
        highs.setOptionValue("time_limit", max(0.0, seconds - spent))
        began = time.monotonic()
        values = run(highs, cutoff(seconds) - spent)
        spent += time.monotonic() - began

        method = "greedy start" if start else "no start"
        if values is None:
            return Answer(None, spent, method)
        solution = Path(folder, "model.sol")
        solution.write_text("".join(f"{name} {value}\n" for name, value in zip(names, values, strict=True)))
        plan = subprocess.run([ROSTERD, "mip", path, "--solution", solution], stdout=subprocess.PIPE, check=False)
        return Answer(json.loads(plan.stdout)["shifts"], spent, method)


def expect(status: highspy.HighsStatus, action: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS could not {action}")


def make_start(path: Path, model: Path, names: list[str], seconds: float) -> tuple[dict[int, int], float]:
    """Give a greedy plan's values by column, and the seconds that the plan took. HiGHS works out the other columns."""
    try:
        problem = read_problem(path)
    except RefusedError:
        # The file has every rule. Only the greedy plan lacks some.
        return {}, 0
    began = time.monotonic()
    plan = greedy_plan(problem, began + seconds)
    spent = time.monotonic() - began
    taken = name_assignments(problem, plan, model)
    return {column: int(name in taken) for column, name in enumerate(names) if name.startswith("take_")}, spent


def name_assignments(problem: Problem, plan: Plan, model: Path) -> set[str]:
    short = {}
    with model.open(encoding="utf-8") as file:
        for line in file:
            if not line.startswith("\\"):
                break
            comment = re.fullmatch(r'\\ (\w+) is (availability|fixture) (".*")\n', line)
            if comment:
                short[comment[2], json.loads(comment[3])] = comment[1]
    return {
        f"take_{short['availability', problem.availabilities[index].id]}"
        f"_{short['fixture', problem.fixtures[option.fixture].id]}"
        for index, shift in plan.items()
        for option in shift.taken
    }


def run(highs: highspy.Highs, seconds: float) -> list[float] | None:
    """Give the best solution found by then, even where HiGHS does not stop."""
    found: list[list[float]] = []

    def keep(event: Any) -> None:  # noqa: ANN401 (highspy does not export the event's type)
        found[:] = [list(event.data_out.mip_solution)]

    highs.cbMipImprovingSolution.subscribe(keep)
    thread = threading.Thread(target=highs.run, daemon=True)
    thread.start()
    thread.join(seconds)
    if not thread.is_alive() and highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
        return list(highs.getSolution().col_value)
    return found[0] if found else None


def main() -> None:
    flags = make_parser(__doc__).parse_args()
    answer_and_exit(lambda: solve(flags.problem, flags.seconds, flags.seed))


if __name__ == "__main__":
    main()
