"""A first plan for CP-SAT and HiGHS to start from.

Each shift in turn tries a few starts and breaks, and fills each with the free fixtures that are worth most for the
attention that they take.
"""

import time

from compare.plan import Plan, Shift, Span, bounds_of, value_of
from compare.problem import BANDWIDTH, Option, Problem, Rules

STEPS = (180, 60, 30)
"""The minutes between the starts and the breaks that are tried, in each pass."""


def greedy_plan(problem: Problem, deadline: float) -> Plan:
    """Make a rough plan, and finer ones while the deadline allows."""
    # Those with the least choice go first.
    order = sorted(range(len(problem.availabilities)), key=lambda index: len(problem.availabilities[index].options))
    plan: Plan = {}
    used: set[int] = set()
    for step in STEPS:
        for index in order:
            if step != STEPS[0] and time.monotonic() > deadline:
                return plan
            replan_shift(problem, plan, used, index, step)
    return plan


def replan_shift(problem: Problem, plan: Plan, used: set[int], index: int, step: int) -> None:
    availability = problem.availabilities[index]
    shifts = [plan.pop(index)] if index in plan else []
    used.difference_update(option.fixture for shift in shifts for option in shift.taken)
    free = [option for option in availability.options if option.fixture not in used]
    free.sort(key=lambda option: -option.value / (option.load * (option.end - option.start + 10)))

    rules = availability.rules
    packed: dict[Span, list[Option]] = {}
    for shift in list_hours(rules, bounds_of(problem, plan, index), step):
        for span in shift.open_spans(rules.preparation_minutes):
            if span not in packed:
                packed[span] = pack(free, span, rules.max_parallel_groups)
            shift.taken.extend(packed[span])
        shifts.append(shift)

    best = max(shifts, key=lambda shift: value_of({index: shift}), default=None)
    if best and best.taken:
        plan[index] = best
        used.update(option.fixture for option in best.taken)


def list_hours(rules: Rules, bounds: Span, step: int) -> list[Shift]:
    """List empty shifts, each as long as it may be, with the break in one part."""
    earliest, latest = bounds
    longest = min(rules.max_shift_minutes, latest - earliest)
    part = max(rules.break_total_minutes, rules.break_part_minutes)
    offsets = range(rules.break_earliest_minutes, min(rules.break_latest_minutes, longest) - part + 1, step)
    if not offsets:
        longest = min(longest, rules.break_after_minutes)
    if longest < rules.min_shift_minutes:
        return []
    starts = range(earliest, latest - longest + 1, step)
    if longest <= rules.break_after_minutes:
        return [Shift(start, start + longest, [], []) for start in starts]
    return [
        Shift(start, start + longest, [(start + offset, start + offset + part)], [])
        for start in starts
        for offset in offsets
    ]


def pack(options: list[Option], span: Span, max_groups: int) -> list[Option]:
    """Take each option in turn that lies in the span and still fits."""
    start, end = span
    inside = [option for option in options if start <= option.start and option.end <= end]
    # Load and groups can only rise where a fixture starts.
    points = sorted({option.start for option in inside})
    loads = dict.fromkeys(points, 0)
    groups: dict[int, set[str]] = {point: set() for point in points}
    taken = []
    for option in inside:
        if loads[option.start] + option.load > BANDWIDTH:
            continue
        during = [point for point in points if option.start <= point < option.end]
        for point in during:
            too_many = len(groups[point]) >= max_groups and option.group not in groups[point]
            if too_many or loads[point] + option.load > BANDWIDTH:
                break
        else:
            taken.append(option)
            for point in during:
                loads[point] += option.load
                groups[point].add(option.group)
    return taken
