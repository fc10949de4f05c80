"""One shift's hours and breaks in CP-SAT: a few integers, tied by literals to the times at which fixtures run."""

from itertools import pairwise
from typing import NamedTuple

from ortools.sat.python import cp_model

from compare.plan import Shift, Span
from compare.problem import Rules


class Instant:
    """A minute that the solver chooses."""

    def __init__(self, model: cp_model.CpModel, bounds: Span, hint: int) -> None:
        self.model = model
        self.bounds = bounds
        self.hint = hint
        self.minute = model.new_int_var(*bounds, "")
        self.literals: dict[int, cp_model.IntVar] = {}
        model.add_hint(self.minute, hint)

    def by(self, minute: int) -> cp_model.IntVar | int:
        """Give 1 where the instant is at or before the minute, and 0 otherwise."""
        if minute < self.bounds[0]:
            return 0
        if minute >= self.bounds[1]:
            return 1
        if minute not in self.literals:
            literal = self.model.new_bool_var("")
            self.model.add(self.minute <= minute).only_enforce_if(literal)
            self.model.add(self.minute > minute).only_enforce_if(~literal)
            self.model.add_hint(literal, self.hint <= minute)
            self.literals[minute] = literal
        return self.literals[minute]


class Part(NamedTuple):
    """A part of the break, with the preparation after it. One that is not taken has no length."""

    taken: cp_model.IntVar
    start: Instant
    resume: Instant


class Hours:
    def __init__(self, model: cp_model.CpModel, rules: Rules, bounds: Span, hint: Shift | None, parts: int) -> None:
        self.model = model
        self.rules = rules
        earliest, latest = bounds
        self.worked = model.new_bool_var("")
        model.add_hint(self.worked, hint is not None)
        hint = hint or Shift(earliest, earliest, [], [])
        self.start = Instant(model, (earliest, latest - rules.min_shift_minutes), hint.start)
        self.end = Instant(model, bounds, hint.end)
        length = self.end.minute - self.start.minute
        model.add(length >= rules.min_shift_minutes * self.worked)
        model.add(length <= rules.max_shift_minutes * self.worked)

        needed = -(-rules.break_total_minutes // max(1, rules.break_part_minutes))
        count = min(needed, max(parts, len(hint.breaks)))
        self.parts = [self.add_part(bounds, hint, number) for number in range(count)]
        for first, second in pairwise(self.parts):
            model.add_implication(second.taken, first.taken)
            model.add(second.start.minute >= first.resume.minute)
        if self.parts:
            long = self.parts[0].taken
            extra = max(0, rules.max_shift_minutes - rules.break_after_minutes)
            model.add(length <= rules.break_after_minutes + extra * long)
            model.add(sum(map(self.length_of, self.parts)) >= rules.break_total_minutes * long)

    def add_part(self, bounds: Span, hint: Shift, number: int) -> Part:
        model = self.model
        rules = self.rules
        preparation = rules.preparation_minutes
        # A part that is not taken hinders no fixture if it stands at the start, or where the one before it resumes.
        if number < len(hint.breaks):
            hints = (hint.breaks[number][0], hint.breaks[number][1] + preparation)
        else:
            unused = hint.breaks[-1][1] + preparation if hint.breaks else hint.start
            hints = (unused, unused)
        window = (bounds[0], bounds[1] + preparation)
        part = Part(model.new_bool_var(""), Instant(model, window, hints[0]), Instant(model, window, hints[1]))
        model.add_hint(part.taken, number < len(hint.breaks))
        longest = max(rules.break_total_minutes, rules.break_part_minutes)
        model.add(self.length_of(part) >= rules.break_part_minutes * part.taken)
        model.add(self.length_of(part) <= longest * part.taken)
        model.add(part.start.minute >= self.start.minute + rules.break_earliest_minutes * part.taken)
        end = part.resume.minute - preparation
        model.add(end <= self.start.minute + rules.break_latest_minutes)
        model.add(end <= self.end.minute).only_enforce_if(part.taken)
        return part

    def length_of(self, part: Part) -> cp_model.LinearExpr:
        return part.resume.minute - part.start.minute - self.rules.preparation_minutes * part.taken

    def working_at(self, minute: int) -> cp_model.LinearExprT:
        """Give 1 where the minute is in the shift, and in no break or preparation."""
        paused = sum(part.start.by(minute) - part.resume.by(minute) for part in self.parts)
        return self.start.by(minute) - self.end.by(minute) - paused

    def hold(self, span: Span, wanted: cp_model.IntVar | int) -> None:
        """Keep the span in the shift and clear of breaks, where it is wanted."""
        start, end = span
        self.model.add(wanted <= self.start.by(start))
        self.model.add(wanted + self.end.by(end - 1) <= 1)
        for part in self.parts:
            self.model.add(wanted + part.start.by(end - 1) - part.resume.by(start) <= 1)

    def read(self, solver: cp_model.CpSolver) -> Shift:
        breaks = [
            (solver.value(part.start.minute), solver.value(part.resume.minute) - self.rules.preparation_minutes)
            for part in self.parts
            if solver.value(part.taken)
        ]
        return Shift(solver.value(self.start.minute), solver.value(self.end.minute), breaks, [])
