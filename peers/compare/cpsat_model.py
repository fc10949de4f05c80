"""The problem in CP-SAT. The same model serves for the whole problem and for a part of a plan."""

from collections import Counter, defaultdict
from itertools import pairwise, permutations
from typing import NamedTuple

from ortools.sat.python import cp_model

from compare.cpsat_hours import Hours
from compare.plan import Plan, Shift, Span, bounds_of
from compare.problem import BANDWIDTH, Option, Problem


class Scope(NamedTuple):
    """What the model may change."""

    shifts: list[int]
    """No two are one operator's, unless the span holds both."""
    span: Span
    """Only fixtures that lie inside it may move."""
    parts: int
    """How many parts a break may have. At 0, hours and breaks stay as they are."""


class Stack(NamedTuple):
    """How many fixtures a shift takes of some that differ only in priority."""

    like: Option
    amount: cp_model.IntVar
    most: int
    hint: int
    members: list[int]


class Model:
    def __init__(self, problem: Problem, plan: Plan, scope: Scope) -> None:
        self.problem = problem
        self.plan = plan
        self.scope = scope
        self.model = cp_model.CpModel()
        self.outside = {index: shift for index, shift in plan.items() if index not in scope.shifts}
        self.kept = {
            index: [option for option in plan[index].taken if not covers(scope.span, option)] if index in plan else []
            for index in scope.shifts
        }
        used = {option.fixture for shift in self.outside.values() for option in shift.taken}
        self.options = {index: self.list_options(index, used) for index in scope.shifts}
        self.stacks: dict[int, list[Stack]] = {index: [] for index in scope.shifts}
        self.hours: dict[int, Hours] = {}
        self.add_stacks()
        for index in scope.shifts:
            if scope.parts and self.stacks[index]:
                self.add_hours(index)
            self.add_cliques(index)
        self.add_rest()

    def list_options(self, index: int, used: set[int]) -> dict[int, Option]:
        availability = self.problem.availabilities[index]
        rules = availability.rules
        if self.scope.parts:
            earliest, latest = self.bounds(index)
            spans = [(earliest, latest)] if latest - earliest >= rules.min_shift_minutes else []
        else:
            spans = self.plan[index].open_spans(rules.preparation_minutes) if index in self.plan else []
        spans = [(max(start, self.scope.span[0]), min(end, self.scope.span[1])) for start, end in spans]
        return {
            option.fixture: option
            for start, end in spans
            for option in availability.options
            if start <= option.start and option.end <= end and option.fixture not in used
        }

    def bounds(self, index: int) -> Span:
        """Give the time that is left to a shift by the rest around it and by the fixtures that it keeps."""
        earliest, latest = bounds_of(self.problem, self.outside, index)
        longest = self.problem.availabilities[index].rules.max_shift_minutes
        for option in self.kept[index]:
            earliest = max(earliest, option.end - longest)
            latest = min(latest, option.start + longest)
        return earliest, latest

    def add_stacks(self) -> None:
        fixtures = self.problem.fixtures
        takers: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        for index, options in self.options.items():
            for fixture, option in options.items():
                takers[fixture].append((index, option.load, fixtures[fixture].priority - option.value))
        alike = defaultdict(list)
        for fixture, terms in takers.items():
            alike[fixtures[fixture].start, fixtures[fixture].end, fixtures[fixture].group, tuple(terms)].append(fixture)

        holders = {o.fixture: i for i in self.scope.shifts if i in self.plan for o in self.plan[i].taken}
        objective: list[cp_model.LinearExprT] = []
        for (*_, shared), members in alike.items():
            members.sort(key=lambda fixture: -fixtures[fixture].priority)
            held = Counter(holders[fixture] for fixture in members if fixture in holders)
            del members[sum(BANDWIDTH // load for _, load, _ in shared) :]
            amounts = []
            for index, load, penalty in shared:
                most = min(len(members), BANDWIDTH // load)
                amount = self.model.new_int_var(0, most, "")
                self.model.add_hint(amount, held[index])
                self.stacks[index].append(Stack(self.options[index][members[0]], amount, most, held[index], members))
                amounts.append(amount)
                if penalty:
                    objective.append(-penalty * amount)
            covered = [self.model.new_bool_var("") for _ in members]
            self.model.add(cp_model.LinearExpr.sum(amounts) == cp_model.LinearExpr.sum(covered))
            for rank, fixture in enumerate(members):
                self.model.add_hint(covered[rank], rank < held.total())
                objective.append(fixtures[fixture].priority * covered[rank])
                if rank:
                    self.model.add_implication(covered[rank], covered[rank - 1])
        self.model.maximize(cp_model.LinearExpr.sum(objective))

    def add_hours(self, index: int) -> None:
        rules = self.problem.availabilities[index].rules
        hours = Hours(self.model, rules, self.bounds(index), self.plan.get(index), self.scope.parts)
        self.hours[index] = hours
        for span in {(option.start, option.end) for option in self.kept[index]}:
            hours.hold(span, 1)
        by_span = defaultdict(list)
        for stack in self.stacks[index]:
            by_span[stack.like.start, stack.like.end].append(stack)
        for span, stacks in by_span.items():
            hours.hold(span, self.add_switch(stacks))

    def add_switch(self, stacks: list[Stack]) -> cp_model.IntVar:
        """Give a literal that is true where the shift takes from any of these stacks, which all run together."""
        if len(stacks) == 1 and stacks[0].most == 1:
            return stacks[0].amount
        switch = self.model.new_bool_var("")
        self.model.add_hint(switch, any(stack.hint for stack in stacks))
        for stack in stacks:
            self.model.add(stack.amount <= stack.most * switch)
        if sum(stack.most * stack.like.load for stack in stacks) > BANDWIDTH:
            self.model.add(load_of(stacks) <= BANDWIDTH * switch)
        return switch

    def add_cliques(self, index: int) -> None:
        """Limit bandwidth and groups at each largest set of fixtures that run together."""
        max_groups = self.problem.availabilities[index].rules.max_parallel_groups
        switches: dict[tuple[int, ...], cp_model.IntVar] = {}
        for minute in list_cliques([stack.like for stack in self.stacks[index]] + self.kept[index]):
            stacks = [stack for stack in self.stacks[index] if stack.like.start <= minute < stack.like.end]
            if not stacks:
                continue
            kept = [option for option in self.kept[index] if option.start <= minute < option.end]
            working = self.hours[index].working_at(minute) if index in self.hours and not kept else 1
            self.model.add(load_of(stacks) <= (BANDWIDTH - sum(option.load for option in kept)) * working)

            kept_groups = {option.group for option in kept}
            by_group = defaultdict(list)
            for stack in stacks:
                if stack.like.group not in kept_groups:
                    by_group[stack.like.group].append(stack)
            if len(by_group) + len(kept_groups) <= max_groups:
                continue
            running = []
            for members in by_group.values():
                key = tuple(stack.like.fixture for stack in members)
                if key not in switches:
                    switches[key] = self.add_switch(members)
                running.append(switches[key])
            self.model.add(cp_model.LinearExpr.sum(running) <= (max_groups - len(kept_groups)) * working)

    def add_rest(self) -> None:
        for first, second in permutations(self.hours, 2):
            if second in self.problem.neighbour(first, 1):
                before = self.hours[first]
                after = self.hours[second]
                rested = after.start.minute >= before.end.minute + after.rules.rest_minutes
                self.model.add(rested).only_enforce_if([before.worked, after.worked])

    def read(self, solver: cp_model.CpSolver) -> Plan:
        """Give the scope's shifts, as the solver left them."""
        handed_out: Counter[int] = Counter()
        found = {}
        for index, stacks in self.stacks.items():
            taken = list(self.kept[index])
            for stack in stacks:
                first = handed_out[stack.members[0]]
                amount = solver.value(stack.amount)
                handed_out[stack.members[0]] += amount
                taken += [self.options[index][fixture] for fixture in stack.members[first : first + amount]]
            if taken:
                hours = self.hours[index].read(solver) if index in self.hours else self.plan[index]
                found[index] = Shift(hours.start, hours.end, hours.breaks, taken)
        return found


def covers(span: Span, option: Option) -> bool:
    return span[0] <= option.start and option.end <= span[1]


def load_of(stacks: list[Stack]) -> cp_model.LinearExpr:
    return cp_model.LinearExpr.weighted_sum([stack.amount for stack in stacks], [stack.like.load for stack in stacks])


def list_cliques(options: list[Option]) -> list[int]:
    """List the starts that an end follows before any other start."""
    events = sorted({(option.start, 1) for option in options} | {(option.end, 0) for option in options})
    return [minute for (minute, starts), (_, next_starts) in pairwise(events) if starts > next_starts]
