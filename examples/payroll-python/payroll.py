"""Adds up the shifts that rosterd has completed, by operator and period, and prints them as CSV.

It may be stopped or killed at any moment: each shift still counts exactly once.
"""

import argparse
import json
import os
import sys
import tempfile
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from datetime import date, datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from confluent_kafka import Consumer, KafkaError, KafkaException, TopicPartition

PATIENCE_SECONDS = 30
PERIODS = {"day": "%Y-%m-%d", "week": "%G-W%V", "month": "%Y-%m"}
HEADER = "operator,period,shifts,shift_minutes,break_minutes,worked_hours,away_minutes\n"


class PayrollError(Exception):
    """Something that a person must look at. Nothing is saved or printed."""


@dataclass
class State:
    """All that is remembered. It is saved in one write, so that its parts can never disagree."""

    topic: str
    timezone: str
    offsets: dict[str, int] = field(default_factory=dict)
    sequences: dict[str, int] = field(default_factory=dict)
    # By operator and day: the shifts, their minutes, all the unpaid minutes, and those of them that were time away.
    days: dict[str, dict[str, list[int]]] = field(default_factory=dict)


class Book:
    """Takes each operator's messages once and in order, however they arrive."""

    def __init__(self, state: State) -> None:
        self.state = state
        self.zone = ZoneInfo(state.timezone)
        self.early: dict[tuple[str, int], dict[str, Any]] = {}

    def take(self, value: bytes, place: str) -> None:
        try:
            message = json.loads(value)
            # A roster.changed pays nothing, but it takes a sequence.
            if message["type"] in ("roster.changed", "shift.completed"):
                self.take_in_order(message["data"]["operator"], message["data"]["sequence"], message)
        except (ValueError, KeyError, TypeError) as error:
            raise PayrollError(f"{place}: not a message of rosterd's: {error!r}") from error

    def take_in_order(self, operator: str, sequence: int, message: dict[str, Any]) -> None:
        last = self.state.sequences.get(operator, 0)
        if sequence > last:
            self.early[operator, sequence] = message
        while (operator, last + 1) in self.early:
            last += 1
            message = self.early.pop((operator, last))
            self.state.sequences[operator] = last
            if message["type"] == "shift.completed":
                self.pay(operator, message["data"])

    def pay(self, operator: str, completed: dict[str, Any]) -> None:
        """Counts a whole shift on the day on which it starts."""
        day = datetime.fromisoformat(completed["shift"]["start"]).astimezone(self.zone).date().isoformat()
        hours = [1, completed["shift_minutes"], completed["break_minutes"], completed.get("away_minutes", 0)]
        add(self.state.days.setdefault(operator, {}), day, hours)

    def catch_up(self, read_to_end: Callable[[], None]) -> None:
        """Stops at a gap only once all that was written before the early message has been read."""
        read_to_end()
        while self.early:
            held = set(self.early)
            read_to_end()
            stuck = held & set(self.early)
            if stuck:
                operator, sequence = min(stuck)
                wanted = self.state.sequences.get(operator, 0) + 1
                raise PayrollError(f'operator "{operator}": got sequence {sequence}, but {wanted} comes next')

    def csv(self, period: str) -> str:
        table = HEADER
        for operator, days in sorted(self.state.days.items()):
            periods: dict[str, list[int]] = {}
            for day, hours in days.items():
                add(periods, date.fromisoformat(day).strftime(PERIODS[period]), hours)
            for name, (shifts, minutes, unpaid, away) in sorted(periods.items()):
                worked = (minutes - unpaid) / 60
                table += f"{text_cell(operator)},{name},{shifts},{minutes},{unpaid},{worked:.2f},{away}\n"
        return table


def add(sums: dict[str, list[int]], key: str, hours: list[int]) -> None:
    sums[key] = [a + b for a, b in zip(sums.get(key, [0, 0, 0, 0]), hours, strict=True)]


def text_cell(text: str) -> str:
    """Keeps a spreadsheet from running an id as a formula, and from splitting it at a semicolon."""
    if not (text[:1].isalpha() or text[:1].isdecimal()):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"'


def read_topic(book: Book, settings: dict[str, Any]) -> None:
    """Reads every partition from its saved offset to its end. It joins no group, and commits nothing."""
    name, offsets = book.state.topic, book.state.offsets
    needed = {"enable.auto.commit": False, "enable.partition.eof": True, "auto.offset.reset": "error"}
    consumer = Consumer({"group.id": "payroll", "fetch.wait.max.ms": 50, **settings, **needed})
    try:
        topic = consumer.list_topics(name, timeout=PATIENCE_SECONDS).topics[name]
        if topic.error:
            raise PayrollError(f"topic {name}: {topic.error.str()}")
        unfinished = set(topic.partitions)
        consumer.assign([TopicPartition(name, number, offsets.get(str(number), 0)) for number in unfinished])
        while unfinished:
            record = consumer.poll(PATIENCE_SECONDS)
            if record is None:
                raise PayrollError(f"Kafka has not answered for {PATIENCE_SECONDS} s")
            partition, offset, error = record.partition() or 0, record.offset() or 0, record.error()
            if error is None:
                book.take(record.value() or b"", f"partition {partition}, offset {offset}")
                offsets[str(partition)] = offset + 1
            elif error.code() == KafkaError._PARTITION_EOF:
                unfinished.discard(partition)
            elif error.code() == KafkaError._AUTO_OFFSET_RESET:
                raise PayrollError(f"partition {partition}: messages were deleted unread, or the topic was replaced")
            else:
                raise KafkaException(error)
    finally:
        consumer.close()


def read_file(book: Book, path: Path) -> None:
    with path.open("rb") as lines:
        for number, line in enumerate(lines, 1):
            if line.strip():
                book.take(line, f"{path}: line {number}")


def load(path: Path, fresh: State) -> State:
    if not path.exists():
        return fresh
    try:
        state = State(**json.loads(path.read_bytes()))
    except (ValueError, TypeError) as error:
        raise PayrollError(f"{path} is damaged, or is not this program's: {error}") from error
    if (state.topic, state.timezone) != (fresh.topic, fresh.timezone):
        raise PayrollError(f"{path} counts days in {state.timezone} for the topic {state.topic}: name another --state")
    return state


def save(path: Path, state: State) -> None:
    """A crash at any moment leaves either the old file or the new."""
    with tempfile.NamedTemporaryFile("w", dir=path.parent, prefix=path.name, suffix=".tmp", delete=False) as file:
        json.dump(asdict(state), file)
        file.flush()
        os.fsync(file.fileno())
    Path(file.name).replace(path)


def read_settings(path: Path | None) -> dict[str, str]:
    lines = path.read_text("utf-8").splitlines() if path else []
    pairs = (line.partition("=") for line in lines if not line.lstrip().startswith("#"))
    return {key.strip(): value.strip() for key, equals, value in pairs if equals}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--brokers", default="127.0.0.1:9092", help="Kafka's brokers, with commas between them")
    parser.add_argument("--topic", default="rosters", help="the daemon's output topic")
    parser.add_argument("--config", type=Path, help="a file of librdkafka's settings as key=value, for TLS and SASL")
    parser.add_argument("--state", type=Path, default="payroll.state.json", help="where to remember what was read")
    parser.add_argument("--file", type=Path, help="read a replay's rosters.jsonl instead, and remember nothing")
    parser.add_argument("--period", choices=PERIODS, default="month")
    parser.add_argument("--timezone", default="UTC", help="the zone whose calendar is meant")
    args = parser.parse_args()
    try:
        fresh = State(args.topic, args.timezone)
        if args.file:
            book = Book(fresh)
            book.catch_up(lambda: read_file(book, args.file))
        else:
            settings = {"bootstrap.servers": args.brokers, **read_settings(args.config)}
            book = Book(load(args.state, fresh))
            book.catch_up(lambda: read_topic(book, settings))
            save(args.state, book.state)
    except (PayrollError, KafkaException, OSError, ZoneInfoNotFoundError) as error:
        parser.exit(2, f"payroll: {error}\n")
    sys.stdout.buffer.write(book.csv(args.period).encode())


if __name__ == "__main__":
    main()
