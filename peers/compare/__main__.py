"""Run rosterd and its peers one after another, and write results.csv, results.md and results.svg."""

import argparse
import sys
from pathlib import Path

import psutil

from compare.measure import Allowance, measure
from compare.peer import HOME
from compare.plot import write_plot
from compare.results import BOUND, TOOLS, format_table, read_results, write_results

PROBLEMS = ["gen-18_10_567", "real-day", "gen-120_379_6706"]


def positive(text: str) -> float:
    if not 0 < float(text) < float("inf"):
        raise ValueError(text)
    return float(text)


def parse_flags() -> argparse.Namespace:
    parser = argparse.ArgumentParser("peers/run", description=__doc__)
    memory = psutil.virtual_memory().total / 2**30 / 2
    add = parser.add_argument
    add("folder", type=Path, help="the folder that holds the problems")
    add("--problems", nargs="+", default=PROBLEMS, metavar="NAME", help="without .json (default %(default)s)")
    add("--tools", nargs="*", default=[BOUND, *TOOLS], choices=[BOUND, *TOOLS], help="(default all)")
    add("--limits", nargs="+", type=positive, default=[1.0, 10.0, 120.0], metavar="S", help="(default %(default)s)")
    add("--bound-limit", type=positive, default=60.0, metavar="S", help="seconds for each bound (default 60)")
    add("--set-up-limit", type=positive, default=180.0, metavar="S", help="seconds outside the limit (default 180)")
    add("--memory", type=positive, default=memory, metavar="GIB", help="for each run (default half the machine's)")
    add("--seed", type=int, default=1, help="(default 1; give each seed its own --out)")
    add("--out", type=Path, default=HOME / "results", metavar="FOLDER", help="(default peers/results)")
    add("--again", action="store_true", help="repeat the chosen runs even where they have a row")
    flags = parser.parse_args()
    flags.problems = [(flags.folder / f"{name}.json").resolve() for name in flags.problems]
    for problem in flags.problems:
        if not problem.is_file():
            parser.error(f"there is no file {problem}")
    return flags


def main() -> int:
    flags = parse_flags()
    plans = flags.out / "plans"
    plans.mkdir(parents=True, exist_ok=True)
    results = read_results(flags.out / "results.csv")
    allowance = Allowance(flags.set_up_limit, flags.memory * 1024)
    runs = [
        (problem, tool, limit)
        for problem in flags.problems
        for tool in flags.tools
        for limit in ([flags.bound_limit] if tool == BOUND else flags.limits)
    ]
    faults = 0
    for problem, tool, limit in runs:
        key = (problem.stem, tool, limit)
        if key in results and not flags.again:
            continue
        row = measure(problem, tool, limit, flags.seed, allowance, plans)
        print(f"{problem.stem}, {tool}, {limit:g} s: {row.value} in {row.seconds} s {row.note}", file=sys.stderr)
        # A fault says nothing about the tool, so it gets no row and the next run tries again.
        if row.note.startswith(("failed", "illegal")):
            faults += 1
            results.pop(key, None)
        else:
            results[key] = row
        write_results(flags.out / "results.csv", results)

    if results:
        table = format_table(results)
        (flags.out / "results.md").write_text(table, encoding="utf-8")
        write_plot(flags.out / "results.svg", results)
        print(table, end="")
    if faults:
        print(f"{faults} of the runs failed or gave an illegal plan, and have no row.", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
