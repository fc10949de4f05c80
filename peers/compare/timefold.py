"""Solve a problem with Timefold, and print the plan.

The Java program gets the problem as whole numbers, so that one reader decides what every peer refuses.
"""

import subprocess
from collections.abc import Iterator
from dataclasses import astuple

from compare.peer import HOME, Answer, answer_and_exit, make_parser
from compare.plan import Plan, Shift, format_shifts
from compare.problem import BANDWIDTH, Problem, read_problem

TARGET = HOME / "timefold" / "target"


def list_numbers(problem: Problem) -> Iterator[int]:
    """Give the problem in the order in which Input.java reads it."""
    groups: dict[str, int] = {}
    operators: dict[str, int] = {}
    yield from (BANDWIDTH, len(problem.fixtures))
    for fixture in problem.fixtures:
        yield from (fixture.start, fixture.end, groups.setdefault(fixture.group, len(groups)))
    yield len(problem.availabilities)
    for each in problem.availabilities:
        yield from (operators.setdefault(each.operator, len(operators)), each.start, each.end, *astuple(each.rules))
        yield len(each.options)
        for option in each.options:
            yield from (option.fixture, option.load, option.value)


def read_shifts(problem: Problem, lines: list[str]) -> Plan:
    plan = {}
    for line in lines:
        (index, start, end), breaks, taken = ([int(word) for word in part.split()] for part in line.split(";"))
        options = [option for option in problem.availabilities[index].options if option.fixture in taken]
        plan[index] = Shift(start, end, list(zip(breaks[::2], breaks[1::2], strict=True)), options)
    return plan


def solve(problem: Problem, seconds: float, seed: int, warm_up: float, enough: int) -> Answer:
    command = ["java", "-XX:+UseParallelGC", "-Xms2g", "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn"]
    command += ["-cp", f"{TARGET}/classes:{TARGET}/dependency/*", "rosterd.peers.Main"]
    command += [str(seconds), str(seed), str(warm_up), str(enough)]
    numbers = " ".join(map(str, list_numbers(problem)))
    output = subprocess.run(command, input=numbers, stdout=subprocess.PIPE, text=True, check=True).stdout
    taken, method, *lines = output.splitlines()
    return Answer(format_shifts(problem, read_shifts(problem, lines)), float(taken), method)


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--warm-up", type=float, default=8, help="seconds of a discarded run for the JIT compiler")
    parser.add_argument("--enough", type=int, default=2**31 - 1, help="stop at this value")
    flags = parser.parse_args()
    answer_and_exit(lambda: solve(read_problem(flags.problem), flags.seconds, flags.seed, flags.warm_up, flags.enough))


if __name__ == "__main__":
    main()
