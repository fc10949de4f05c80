"""The results, as a CSV file with one row for each run, and as a Markdown table."""

import csv
from pathlib import Path
from typing import NamedTuple

BOUND = "bound"
TOOLS = {"rosterd": "rosterd", "timefold": "Timefold", "cpsat": "CP-SAT", "highs": "HiGHS"}


class Row(NamedTuple):
    problem: str
    tool: str
    limit: float
    value: float | None
    """None where the run gave no legal plan. The note then says why."""
    seconds: float
    """The time taken by what the limit covers."""
    wall_seconds: float
    """The time from the program's launch to its exit."""
    peak_mib: int
    note: str


Results = dict[tuple[str, str, float], Row]
"""By problem, tool and limit."""


def read_results(path: Path) -> Results:
    if not path.exists():
        return {}
    with path.open(newline="", encoding="utf-8") as file:
        _, *lines = csv.reader(file)
    rows = [
        Row(problem, tool, float(limit), float(value) if value else None, float(seconds), float(wall), int(peak), note)
        for problem, tool, limit, value, seconds, wall, peak, note in lines
    ]
    return {(row.problem, row.tool, row.limit): row for row in rows}


def write_results(path: Path, results: Results) -> None:
    draft = path.with_suffix(".tmp")
    with draft.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([Row._fields, *results.values()])
    draft.replace(path)


def list_problems(results: Results) -> list[str]:
    return list(dict.fromkeys(row.problem for row in results.values()))


def list_limits(results: Results) -> list[float]:
    return sorted({row.limit for row in results.values() if row.tool != BOUND})


def bound_of(results: Results, problem: str) -> float | None:
    rows = [row for row in results.values() if (row.problem, row.tool) == (problem, BOUND)]
    return min((row.value for row in rows if row.value), default=None)


def format_table(results: Results) -> str:
    lines = [["Problem", "Bound", "Limit", *TOOLS.values()], ["---", *["--:"] * (2 + len(TOOLS))]]
    for problem in list_problems(results):
        bound = bound_of(results, problem)
        heading = [f"`{problem}`", f"{bound:,.0f}" if bound else ""]
        for limit in list_limits(results):
            rows = [results.get((problem, tool, limit)) for tool in TOOLS]
            if any(rows):
                best = max(row.value or 0 for row in rows if row)
                cells = [format_cell(row, bound, best) if row else "" for row in rows]
                lines.append([*heading, f"{limit:g} s", *cells])
                heading = ["", ""]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def format_cell(row: Row, bound: float | None, best: float) -> str:
    if row.value is None:
        return row.note
    text = f"**{row.value:,.0f}**" if row.value == best else f"{row.value:,.0f}"
    if bound:
        text += f" ({row.value / bound:.1%})"
    if row.seconds > 1.1 * row.limit:
        text += f" in {row.seconds:.1f} s"
    return text
