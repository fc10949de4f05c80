"""Solve a problem with OR-Tools CP-SAT, and print the plan."""

import time
from concurrent.futures import ThreadPoolExecutor

from ortools.sat.python import cp_model

from compare.cpsat_lns import Search
from compare.cpsat_model import Model, Scope
from compare.greedy import greedy_plan
from compare.peer import THREADS, Answer, answer_and_exit, make_parser
from compare.plan import Plan, format_shifts, value_of
from compare.problem import Problem, read_problem

WHOLE_UP_TO = 500
"""The most pairs of a shift and a fixture for which the whole model is used."""


def solve(problem: Problem, seconds: float, seed: int, method: str) -> Answer:
    began = time.monotonic()
    plan = greedy_plan(problem, began + seconds / 10)
    if method == "auto":
        method = "whole" if sum(len(each.options) for each in problem.availabilities) <= WHOLE_UP_TO else "lns"
    if method == "whole":
        plan = solve_whole(problem, plan, began + seconds, seed)
    else:
        search = Search(problem, plan, began + seconds)
        with ThreadPoolExecutor(THREADS) as pool:
            list(pool.map(search.work, range(seed * THREADS, (seed + 1) * THREADS)))
        plan = search.plan
    taken = time.monotonic() - began
    return Answer(format_shifts(problem, plan), taken, "whole model" if method == "whole" else "LNS")


def solve_whole(problem: Problem, plan: Plan, deadline: float, seed: int) -> Plan:
    everything = Scope(list(range(len(problem.availabilities))), (0, 1 << 40), parts=1 << 10)
    model = Model(problem, plan, everything)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = THREADS
    solver.parameters.random_seed = seed
    solver.parameters.max_time_in_seconds = max(0.0, deadline - time.monotonic())
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.subsolvers.append("max_lp")
    status = solver.solve(model.model)
    if status == cp_model.UNKNOWN:
        return plan
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise RuntimeError(f"CP-SAT finds the model {solver.status_name(status)}")
    return max(model.read(solver), plan, key=value_of)


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--method", choices=["auto", "whole", "lns"], default="auto")
    flags = parser.parse_args()
    answer_and_exit(lambda: solve(read_problem(flags.problem), flags.seconds, flags.seed, flags.method))


if __name__ == "__main__":
    main()
