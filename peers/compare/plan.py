"""A plan as the peers hold it, and as `rosterd check` reads it."""

from datetime import UTC, datetime
from typing import NamedTuple

from compare.problem import Fact, Option, Problem

Span = tuple[int, int]


class Shift(NamedTuple):
    start: int
    end: int
    breaks: list[Span]
    taken: list[Option]

    def open_spans(self, preparation: int) -> list[Span]:
        """List the spans in which fixtures may run."""
        starts = [self.start, *(end + preparation for _, end in self.breaks)]
        ends = [*(start for start, _ in self.breaks), self.end]
        return list(zip(starts, ends, strict=True))


Plan = dict[int, Shift]
"""The shifts that are worked, by the index of their availability."""


def value_of(plan: Plan) -> int:
    return sum(option.value for shift in plan.values() for option in shift.taken)


def bounds_of(problem: Problem, plan: Plan, index: int) -> Span:
    """Narrow an availability by the rest that the operator's other shifts in the plan need."""
    availability = problem.availabilities[index]
    rest = availability.rules.rest_minutes
    earliest = [plan[other].end + rest for other in problem.neighbour(index, -1) if other in plan]
    latest = [plan[other].start - rest for other in problem.neighbour(index, 1) if other in plan]
    return max([availability.start, *earliest]), min([availability.end, *latest])


def format_shifts(problem: Problem, plan: Plan) -> list[Fact]:
    return [
        {
            "id": problem.availabilities[index].id,
            "operator": problem.availabilities[index].operator,
            **format_span((shift.start, shift.end)),
            "breaks": [format_span(part) for part in shift.breaks],
            "fixtures": [problem.fixtures[option.fixture].id for option in shift.taken],
        }
        for index, shift in sorted(plan.items())
    ]


def format_span(span: Span) -> dict[str, str]:
    start, end = (datetime.fromtimestamp(minute * 60, UTC).isoformat() for minute in span)
    return {"start": start, "end": end}
