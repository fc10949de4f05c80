"""The runner keeps its rows, trusts only the checker, and stops a program that takes too much."""

import json
import subprocess
import sys
from pathlib import Path

from tiny import span, tiny_problem, write

from compare.measure import check
from compare.peer import HOME
from compare.process import run_within
from compare.results import Row, format_table, read_results, write_results


def test_resumes_and_repeats_one_tool(tmp_path: Path) -> None:
    write(tmp_path, tiny_problem(1))
    command = [sys.executable, "-m", "compare", tmp_path, "--problems=tiny", "--limits=0.2", "--out", tmp_path]
    table = tmp_path / "results.csv"
    kept = {("tiny", tool, 0.2): Row("tiny", tool, 0.2, 7, 0.2, 0.3, 1, "") for tool in ("rosterd", "highs")}
    write_results(table, kept)

    subprocess.run([*command, "--tools", "rosterd", "highs"], cwd=HOME, check=True)
    assert read_results(table) == kept

    subprocess.run([*command, "--tools", "rosterd", "--again"], cwd=HOME, check=True)
    values = [row.value for row in read_results(table).values()]
    assert values == [check(tmp_path / "tiny.json", tmp_path / "plans" / "tiny-rosterd-0.2s.json"), 7]
    assert "HiGHS" in (tmp_path / "results.svg").read_text()


def test_an_illegal_plan_has_no_value(tmp_path: Path) -> None:
    plan = tmp_path / "plan.json"
    plan.write_text(json.dumps({"shifts": [{"id": "av-1", "operator": "op-1", **span(0, 130), "fixtures": []}]}))
    assert check(write(tmp_path, tiny_problem(1)), plan) is None


def test_the_table_shows_shares_overruns_and_missing_plans() -> None:
    rows = [
        Row("day", "bound", 60, 2000, 60, 60, 1, ""),
        Row("day", "rosterd", 1, 1900, 1, 1, 1, ""),
        Row("day", "cpsat", 1, 1500, 1.5, 2, 1, "LNS"),
        Row("day", "highs", 1, None, 6, 9, 1, "no plan"),
    ]
    last = format_table({row[:3]: row for row in rows}).splitlines()[-1]
    assert last == "| `day` | 2,000 | 1 s | **1,900** (95.0%) |  | 1,500 (75.0%) in 1.5 s | no plan |"


def test_stops_a_program_that_takes_too_much() -> None:
    hoard = [sys.executable, "-c", "import time; kept = b'x' * (200 << 20); time.sleep(600)"]
    assert run_within(hoard, seconds=0.1, mib=1000).failure == "out of time"
    assert run_within(hoard, seconds=300, mib=100).failure == "out of memory"
