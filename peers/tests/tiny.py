"""Generates problems that are small enough to prove."""

import json
import random
from datetime import UTC, datetime, timedelta
from pathlib import Path

from compare.problem import Fact

GROUPS = ["darts", "soccer", "tennis"]


def span(start: int, end: int) -> Fact:
    midnight = datetime(2026, 3, 2, tzinfo=UTC)
    return {name: (midnight + timedelta(minutes=at)).isoformat() for name, at in (("start", start), ("end", end))}


def tiny_problem(seed: int) -> dict[str, list[Fact]]:
    """Give odd minutes, a break that may be split, three groups, and two shifts that rest ties together."""
    draw = random.Random(seed)
    rules = {
        "id": "default",
        "min_shift_minutes": 40,
        "max_shift_minutes": 110,
        "break_after_minutes": 60,
        "break_total_minutes": 12,
        "break_part_minutes": 5,
        "break_earliest_minutes": 20,
        "break_latest_minutes": 80,
        "preparation_minutes": 3,
        "rest_minutes": 70,
    }
    operators = [
        {"id": name, "skills": {group: {"level": draw.randint(30, 80), "parallel": 4} for group in GROUPS}}
        for name in ("op-1", "op-2")
    ]
    availabilities = [
        {"id": "av-1", "operator": "op-1", **span(0, 130)},
        {"id": "av-2", "operator": "op-1", **span(140, 240)},
        {"id": "av-3", "operator": "op-2", **span(0, 140)},
    ]
    fixtures = []
    for _ in range(26):
        start = draw.randint(0, 190)
        like = {
            "group": draw.choice(GROUPS),
            "skill": draw.randint(0, 70),
            "parallel": draw.randint(2, 5),
            **span(start, start + draw.randint(12, 35)),
        }
        for _ in range(draw.randint(1, 2)):
            fixtures.append({"id": f"fx-{len(fixtures)}", "priority": draw.randint(10, 99), **like})
    return {"rulesets": [rules], "operators": operators, "availabilities": availabilities, "fixtures": fixtures}


def write(folder: Path, facts: dict[str, list[Fact]]) -> Path:
    path = folder / "tiny.json"
    path.write_text(json.dumps(facts), encoding="utf-8")
    return path
