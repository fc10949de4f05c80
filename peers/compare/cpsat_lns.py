"""Large neighbourhood search, with CP-SAT as the solver of each neighbourhood."""

import random
import threading
import time
from dataclasses import dataclass

from ortools.sat.python import cp_model

from compare.cpsat_model import Model, Scope
from compare.plan import Plan, value_of
from compare.problem import Problem


@dataclass
class Neighbourhood:
    """A way to choose a scope. It grows while CP-SAT proves its optimum in time, and shrinks otherwise."""

    minutes: int
    parts: int
    shifts: float
    gain: float = 1000
    seconds: float = 0.1

    def record(self, gain: int, seconds: float, *, proven: bool) -> None:
        self.gain = 0.95 * self.gain + gain
        self.seconds = 0.95 * self.seconds + seconds
        self.shifts = min(30, max(1, self.shifts * (1.04 if proven else 0.88)))


class Search:
    """Each thread takes operators that no other holds. Unassigned fixtures go to the thread that finishes first."""

    def __init__(self, problem: Problem, plan: Plan, deadline: float) -> None:
        self.problem = problem
        self.plan = plan
        self.deadline = deadline
        self.lock = threading.Lock()
        self.held: set[str] = set()
        self.visits = [0] * len(problem.availabilities)
        self.groups = [{option.group for option in each.options} for each in problem.availabilities]
        self.neighbourhoods = [
            Neighbourhood(minutes=200, parts=0, shifts=8),
            Neighbourhood(minutes=330, parts=0, shifts=4),
            Neighbourhood(minutes=200, parts=2, shifts=3),
            Neighbourhood(minutes=330, parts=1, shifts=2),
            Neighbourhood(minutes=2000, parts=1, shifts=1),
        ]

    def work(self, seed: int) -> None:
        draw = random.Random(seed)
        while self.visits and time.monotonic() < self.deadline:
            began = time.thread_time()
            with self.lock:
                # The floor keeps every neighbourhood in use once gains are rare.
                rates = [(each.gain + 1) / each.seconds for each in self.neighbourhoods]
                neighbourhood = draw.choices(self.neighbourhoods, [rate + max(rates) / 10 for rate in rates])[0]
                scope = self.choose_scope(neighbourhood, draw)
                operators = {self.problem.availabilities[index].operator for index in scope.shifts}
                self.held |= operators
                plan = dict(self.plan)
            if not scope.shifts:
                time.sleep(0.01)
                continue
            model = Model(self.problem, plan, scope)
            solver = make_solver(self.deadline - time.monotonic(), draw.randrange(1 << 30))
            status = solver.solve(model.model)
            if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
                raise RuntimeError(f"CP-SAT finds a part of a legal plan {solver.status_name(status)}")
            with self.lock:
                gain = 0 if status == cp_model.UNKNOWN else self.accept(scope, model.read(solver))
                neighbourhood.record(gain, time.thread_time() - began, proven=status == cp_model.OPTIMAL)
                self.held -= operators

    def choose_scope(self, neighbourhood: Neighbourhood, draw: random.Random) -> Scope:
        """Take a shift that has been seen least, a span of it, and shifts that share its time and its groups."""
        availabilities = self.problem.availabilities
        free = [index for index, each in enumerate(availabilities) if each.operator not in self.held]
        if not free:
            return Scope([], (0, 0), 0)
        first = min(free, key=lambda index: self.visits[index] + 2 * draw.random())
        self.visits[first] += 1
        around = self.plan.get(first) or availabilities[first]
        middle = draw.randint(around.start + 30, max(around.start + 30, around.end - 30))
        span = (middle - neighbourhood.minutes // 2, middle + neighbourhood.minutes // 2)

        def likeness(index: int) -> float:
            other = self.plan.get(index) or availabilities[index]
            shared = min(other.end, around.end, span[1]) - max(other.start, around.start, span[0])
            return shared * len(self.groups[index] & self.groups[first]) / len(self.groups[index]) * draw.random()

        wanted = int(neighbourhood.shifts + draw.random())
        chosen = {availabilities[first].operator: first}
        near = [index for index in free if availabilities[index].start <= middle < availabilities[index].end]
        for index in sorted(near, key=likeness, reverse=True):
            if len(chosen) < wanted:
                chosen.setdefault(availabilities[index].operator, index)
        return Scope(list(chosen.values()), span, neighbourhood.parts)

    def accept(self, scope: Scope, found: Plan) -> int:
        """Keep the new shifts unless they are worse, and give the gain."""
        outside = {index: shift for index, shift in self.plan.items() if index not in scope.shifts}
        used = {option.fixture for shift in outside.values() for option in shift.taken}
        for shift in found.values():
            shift.taken[:] = [option for option in shift.taken if option.fixture not in used]
        found = {index: shift for index, shift in found.items() if shift.taken}
        gain = value_of(found) - value_of({index: self.plan[index] for index in scope.shifts if index in self.plan})
        if gain >= 0:
            self.plan = outside | found
        return max(0, gain)


def make_solver(seconds: float, seed: int) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = 1
    parameters.random_seed = seed
    parameters.max_time_in_seconds = max(0.0, seconds)
    parameters.max_deterministic_time = 0.015
    parameters.linearization_level = 2
    parameters.max_num_cuts = 0
    parameters.cp_model_probing_level = 0
    parameters.symmetry_level = 0
    parameters.max_presolve_iterations = 1
    parameters.catch_sigint_signal = False
    return solver
