"""Reads a problem file into whole minutes, and refuses whatever the peers' models lack."""

import json
import math
from bisect import bisect_left
from dataclasses import dataclass, fields
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

BANDWIDTH = math.lcm(*range(1, 13))
"""An operator's whole attention. Every fixture's share of it is a whole number."""

Fact = dict[str, Any]


class RefusedError(Exception):
    """The problem is unreadable, or has a fact or a rule that the models lack."""


@dataclass(frozen=True)
class Rules:
    """The fields of a ruleset that are modelled, with their defaults."""

    min_shift_minutes: int = 240
    max_shift_minutes: int = 540
    break_after_minutes: int = 360
    break_total_minutes: int = 30
    break_part_minutes: int = 15
    break_earliest_minutes: int = 120
    break_latest_minutes: int = 360
    preparation_minutes: int = 20
    rest_minutes: int = 660
    max_parallel_groups: int = 2


class Fixture(NamedTuple):
    id: str
    group: str
    start: int
    end: int
    priority: int
    skill: int
    parallel: int


class Option(NamedTuple):
    """A fixture that one shift could take with gain."""

    fixture: int
    start: int
    end: int
    group: str
    load: int
    value: int


@dataclass(frozen=True)
class Availability:
    id: str
    operator: str
    start: int
    end: int
    rules: Rules
    options: list[Option]
    """In order of start."""


@dataclass(frozen=True)
class Problem:
    fixtures: list[Fixture]
    availabilities: list[Availability]
    """By operator, and then in order of start."""

    def neighbour(self, index: int, step: int) -> list[int]:
        """List the same operator's availabilities before (step -1) or after (step 1) this one, nearest first."""
        operator = self.availabilities[index].operator
        found = []
        other = index + step
        while 0 <= other < len(self.availabilities) and self.availabilities[other].operator == operator:
            found.append(other)
            other += step
        return found


# With the control weights, `follows` is worth nothing. A time zone matters only to rules that are refused.
KNOWN_FIELDS = {
    "rulesets": {"id"} | {field.name for field in fields(Rules)},
    "operators": {"id", "skills", "ruleset", "name", "timezone", "contact"},
    "availabilities": {"id", "operator", "start", "end"},
    "fixtures": {"id", "group", "start", "end", "priority", "skill", "parallel", "follows", "name"},
}


def read_problem(path: Path) -> Problem:
    try:
        facts = json.loads(path.read_text(encoding="utf-8"))
        refuse_unknown(facts)
        return build(facts)
    except KeyError as error:
        raise RefusedError(f"{path}: {error} is missing") from error
    except (RefusedError, OSError, ValueError, TypeError, AttributeError) as error:
        raise RefusedError(f"{path}: {error}") from error


def refuse_unknown(facts: dict[str, list[Fact]]) -> None:
    for kind, entries in facts.items():
        if entries and kind not in KNOWN_FIELDS:
            raise RefusedError(f"the model has no {kind}")
        for entry in entries or []:
            for name, value in entry.items():
                if value and name not in KNOWN_FIELDS[kind]:
                    raise RefusedError(f"{kind}: {entry['id']}: the model has no {name}")


def build(facts: dict[str, list[Fact]]) -> Problem:
    rulesets = {"default": Rules()}
    for fact in facts.get("rulesets") or []:
        rulesets[fact["id"]] = Rules(**{f.name: fact[f.name] for f in fields(Rules) if f.name in fact})
    operators = {fact["id"]: fact for fact in facts["operators"]}
    fixtures = sorted(map(read_fixture, facts["fixtures"]), key=lambda fixture: fixture.start)
    starts = [fixture.start for fixture in fixtures]

    availabilities = []
    for fact in facts["availabilities"]:
        operator = operators[fact["operator"]]
        start = read_minute(fact, "start")
        end = read_minute(fact, "end")
        inside = [i for i in range(bisect_left(starts, start), bisect_left(starts, end)) if fixtures[i].end <= end]
        rules = rulesets[operator.get("ruleset", "default")]
        options = list_options(fixtures, inside, operator["skills"]) if end - start >= rules.min_shift_minutes else []
        availabilities.append(Availability(fact["id"], fact["operator"], start, end, rules, options))
    availabilities.sort(key=lambda availability: (availability.operator, availability.start))
    for first, second in pairwise(availabilities):
        if first.operator == second.operator and second.start <= first.end:
            raise RefusedError(f"availabilities: {first.id}: the model has no shift that runs on into {second.id}")
    return Problem(fixtures, [availability for availability in availabilities if availability.options])


def read_fixture(fact: Fact) -> Fixture:
    return Fixture(
        id=fact["id"],
        group=fact["group"],
        start=read_minute(fact, "start"),
        end=read_minute(fact, "end"),
        priority=fact["priority"],
        skill=fact.get("skill", 0),
        parallel=fact.get("parallel", 1),
    )


def read_minute(fact: Fact, name: str) -> int:
    instant = datetime.fromisoformat(fact[name])
    if instant.tzinfo is None or instant.second or instant.microsecond:
        raise RefusedError(f"{fact['id']}: the model needs {name} in whole minutes, with an offset")
    return int(instant.timestamp()) // 60


def list_options(fixtures: list[Fixture], inside: list[int], skills: dict[str, Fact]) -> list[Option]:
    options = []
    for index in inside:
        fixture = fixtures[index]
        skill = skills.get(fixture.group)
        if skill is None:
            continue
        value = fixture.priority - max(0, fixture.skill - skill["level"])
        load = BANDWIDTH // min(fixture.parallel, skill.get("parallel", 1))
        if value > 0:
            options.append(Option(index, fixture.start, fixture.end, fixture.group, load, value))
    return options
