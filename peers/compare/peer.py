"""The command line that every peer shares: a problem and a limit in, and a plan file out."""

import argparse
import json
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from compare.problem import Fact, RefusedError

HOME = Path(__file__).resolve().parent.parent
ROSTERD = HOME / "build" / "rosterd"
THREADS = 2


class Answer(NamedTuple):
    shifts: list[Fact] | None
    """None where no plan was found."""
    seconds: float
    """The time really taken by what the limit covers."""
    method: str


def cutoff(limit: float) -> float:
    """Give the time by which a solver has overrun its limit badly."""
    return limit * 1.25 + 5


def make_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("problem", type=Path)
    parser.add_argument("--seconds", type=float, default=10, help="the time limit (default 10)")
    parser.add_argument("--seed", type=int, default=1)
    return parser


def answer_and_exit(solve: Callable[[], Answer]) -> None:
    try:
        answer = solve()
    except RefusedError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    print(json.dumps(answer._asdict()), flush=True)
    # An ordinary exit would wait for a solver that has overrun.
    os._exit(0)
