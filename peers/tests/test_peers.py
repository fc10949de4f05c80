"""Each peer's plan is legal and reaches the optimum, and what a model lacks is refused."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from tiny import span, tiny_problem, write

from compare.measure import check
from compare.peer import HOME, ROSTERD
from compare.problem import Fact, RefusedError, read_problem

# By seed. CBC proves these on the file from `rosterd mip`.
OPTIMA = {1: 943, 2: 1222}

# Each stops at the optimum, long before its limit.
PEERS = ["highs", "cpsat --method whole", "timefold --warm-up 0.1 --enough {optimum}"]


def run_peer(peer: str, problem: Path) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", *f"compare.{peer}".split(), str(problem)]
    return subprocess.run(command, cwd=HOME, capture_output=True, text=True, check=False)


def value_from(peer: str, problem: Path) -> float | None:
    solved = run_peer(peer, problem)
    assert solved.returncode == 0, solved.stderr
    plan = problem.with_name("plan.json")
    plan.write_text(json.dumps({"shifts": json.loads(solved.stdout)["shifts"]}))
    return check(problem, plan)


@pytest.mark.parametrize("seed", OPTIMA)
@pytest.mark.parametrize("peer", PEERS)
def test_reaches_the_optimum(peer: str, seed: int, tmp_path: Path) -> None:
    command = peer.format(optimum=OPTIMA[seed]) + " --seconds 300"
    assert value_from(command, write(tmp_path, tiny_problem(seed))) == OPTIMA[seed]


@pytest.mark.parametrize("peer", PEERS)
def test_places_a_last_break_to_leave_the_rest(peer: str, tmp_path: Path) -> None:
    """Only a start from minute 3 to 5, with a split break, ends by minute 83 and so rests before the third fixture."""
    facts = tiny_problem(1)
    facts["availabilities"].pop()
    facts["fixtures"] = [
        {"id": f"fx-{start}", "group": "darts", "priority": 10, **span(start, end)}
        for start, end in [(10, 25), (35, 78), (153, 180)]
    ]
    assert value_from(peer.format(optimum=30) + " --seconds 300", write(tmp_path, facts)) == 30


@pytest.mark.parametrize("peer", ["cpsat --method lns --seconds 5", "timefold --warm-up 0.1 --seconds 5"])
def test_is_legal_over_several_days(peer: str, tmp_path: Path) -> None:
    problem = tmp_path / "days.json"
    problem.write_bytes(subprocess.check_output([ROSTERD, "generate", "--availabilities=40", "--fixtures=600"]))
    assert value_from(peer, problem)


@pytest.mark.parametrize(
    ("kind", "fact", "message"),
    [
        ("pins", {"id": "fx-1", "operator": "op-1"}, "no pins"),
        ("absences", {"id": "ab", "operator": "op-1", **span(0, 9)}, "no absences"),
        ("exclusions", {"id": "ex", "fixture": "fx-1"}, "no exclusions"),
        ("rulesets", {"id": "de", "preset": "de"}, "de: the model has no preset"),
        ("rulesets", {"id": "short", "max_stretch_minutes": 50}, "short: the model has no max_stretch_minutes"),
        ("fixtures", {"id": "final", "mandatory": True}, "final: the model has no mandatory"),
        ("availabilities", {"id": "av", "rules": {"rest_minutes": 5}}, "av: the model has no rules"),
        ("availabilities", {"id": "av", "operator": "op-2", **span(140, 200)}, "av-3: .* runs on into av"),
        ("availabilities", {"id": "av", "operator": "op-9", **span(0, 99)}, "'op-9' is missing"),
    ],
)
def test_refuses_what_the_models_lack(kind: str, fact: Fact, message: str, tmp_path: Path) -> None:
    facts = tiny_problem(1)
    facts.setdefault(kind, []).append(fact)
    with pytest.raises(RefusedError, match=message):
        read_problem(write(tmp_path, facts))


@pytest.mark.parametrize("peer", ["cpsat", "timefold"])
def test_a_refusal_gives_no_plan(peer: str, tmp_path: Path) -> None:
    refused = run_peer(peer, write(tmp_path, tiny_problem(1) | {"pins": [{"id": "fx-1", "operator": "op-1"}]}))
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "tiny.json: the model has no pins" in refused.stderr
