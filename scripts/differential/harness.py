"""What the comparisons share: their arguments, the worker processes, the tally and the saving of disagreements."""

import argparse
import os
import signal
import tempfile
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from dataclasses import dataclass, field
from multiprocessing.util import Finalize
from pathlib import Path
from threading import Event

from binary import Binary
from model import Model
from routes import BATCH, Comparison, Outcome, Route
from shrink import shrink

ROOT = Path(__file__).resolve().parent.parent.parent

# Makes a route. It is sent to the worker processes, so it cannot be a lambda.
RouteMaker = Callable[[Binary], Route]

# Shrinking is slow, and one fault tends to give many disagreements.
MOST_SHRUNK_BY_A_WORKER = 25


@dataclass
class Tally:
    # The number of commands, by route and outcome.
    commands: Counter[tuple[str, Outcome]] = field(default_factory=Counter)
    # The first seed with each outcome, by route.
    examples: dict[tuple[str, Outcome], int] = field(default_factory=dict)
    # The time spent on each route, without shrinking.
    milliseconds: Counter[str] = field(default_factory=Counter)
    # The standard functions called by models on which something agreed.
    called: set[str] = field(default_factory=set)

    def add(self, other: "Tally") -> None:
        self.commands += other.commands
        self.examples = other.examples | self.examples
        self.milliseconds += other.milliseconds
        self.called |= other.called

    def routes(self) -> list[str]:
        return sorted({route for route, _ in self.commands})

    def agreed(self, route: str | None = None) -> int:
        return sum(n for (its, outcome), n in self.commands.items() if outcome.agrees and route in (None, its))

    def disagreed(self) -> int:
        return sum(n for (_, outcome), n in self.commands.items() if outcome is Outcome.DISAGREE)

    def inconclusive_routes(self) -> list[str]:
        """Those that agree on under half of their commands. A binary that refuses everything must not pass."""
        return [
            route
            for route in self.routes()
            if 2 * self.agreed(route) < sum(self.commands[route, outcome] for outcome in Outcome)
        ]

    def show(self) -> None:
        routes = self.routes()
        rows = [(outcome.value, [self.commands[route, outcome] for route in routes]) for outcome in Outcome]
        rows.append(("seconds", [self.milliseconds[route] // 1000 for route in routes]))
        print(" " * 32 + "".join(f"{name:>11}" for name in [*routes, "all"]))
        for label, counts in rows:
            print(f"{label:32}" + "".join(f"{count:11,}" for count in [*counts, sum(counts)]))
        apart = self.commands.total() - self.agreed() - self.disagreed()
        print(f"{self.agreed():,} commands agree, {apart:,} are set apart, {self.disagreed():,} disagree")
        for (route, outcome), seed in self.examples.items():
            if not outcome.agrees:
                print(f"{outcome.value}: first at seed {seed} of `{route}`")
        for route in self.inconclusive_routes():
            print(f"the route `{route}` agrees on fewer than half of its commands")

    def exit_status(self) -> int:
        return int(self.disagreed() > 0 or not self.commands or bool(self.inconclusive_routes()))


class Worker:
    """The state of one worker process."""

    current: "Worker"

    def __init__(self, makers: dict[str, RouteMaker], args: argparse.Namespace, scratch: Path) -> None:
        # After Ctrl-C the batches under way are finished, so that the seeds covered have no gap.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        binary = Binary(args.bin, scratch / str(os.getpid()))
        binary.folder.mkdir()
        self.routes = {name: make(binary) for name, make in makers.items()}
        self.keep: Path = args.keep
        self.shrinks_left = 0 if args.no_shrink else MOST_SHRUNK_BY_A_WORKER
        for route in self.routes.values():
            Finalize(route, route.close, exitpriority=0)
        Worker.current = self

    def compare(self, name: str, seeds: range) -> Tally:
        route, tally, started = self.routes[name], Tally(), time.monotonic()
        models = [route.generate(seed) for seed in seeds]
        compared = route.compare(models)
        tally.milliseconds[name] = round(1000 * (time.monotonic() - started))
        for model, comparisons in zip(models, compared, strict=True):
            outcomes = [comparison.outcome() for comparison in comparisons]
            tally.commands.update((name, outcome) for outcome in outcomes)
            tally.examples = {(name, outcome): model.seed for outcome in outcomes} | tally.examples
            if any(outcome.agrees for outcome in outcomes):
                tally.called |= model.called
            if Outcome.DISAGREE in outcomes:
                self.save(route, model, comparisons[outcomes.index(Outcome.DISAGREE)])
        return tally

    def save(self, route: Route, model: Model, found: Comparison) -> None:
        if self.shrinks_left:
            self.shrinks_left -= 1
            model, found = shrink(route, model, found)
        heading = f"command {found.index} with {found.detail}: {found.plain}, but {found.other}"
        path = self.keep / f"{route.name}-{model.seed}.als"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"// {heading}\n{model.text()}")
        print(path, heading[:300], flush=True)


def compare_batch(name: str, seeds: range) -> Tally:
    return Worker.current.compare(name, seeds)


def existing_file(text: str) -> Path:
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f"{text} is not a file")
    return Path(text).resolve()


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("expected a number from 1 up")
    return int(text)


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    binary = str(ROOT / "target/release/tombac")
    parser.add_argument("--bin", "--tombac", type=existing_file, default=binary, help="the binary to test")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first model; the others count up")
    size = parser.add_mutually_exclusive_group()
    size.add_argument("--models", type=positive, default=100, metavar="N", help="how many seeds (default: 100)")
    size.add_argument("--commands", type=positive, metavar="N", help="go on until this many agree or disagree")
    parser.add_argument("--jobs", type=positive, default=1, metavar="N", help="how many worker processes")
    parser.add_argument("--keep", type=Path, default=ROOT / "target/differential", help="where disagreements go")
    parser.add_argument("--no-shrink", action="store_true", help="save disagreements without cutting them down")
    return parser


def batches(first: int, end: int | None) -> Iterator[range]:
    """Runs of seeds that end at multiples of `BATCH`."""
    while end is None or first < end:
        following = first - first % BATCH + BATCH
        yield range(first, following if end is None else min(following, end))
        first = following


def run(makers: dict[str, RouteMaker], strides: dict[str, int], args: argparse.Namespace) -> Tally:
    """A route with stride N takes every Nth batch of seeds, unless it is the only one."""
    total, interrupted, next_seed = Tally(), Event(), args.seed
    signal.signal(signal.SIGINT, lambda *_: interrupted.set())
    pending: deque[Future[Tally]] = deque()

    def has_enough() -> bool:
        decided = total.agreed() + total.disagreed()
        return bool(args.commands) and max(decided, total.commands.total() // 2) >= args.commands

    with (
        tempfile.TemporaryDirectory() as scratch,
        ProcessPoolExecutor(args.jobs, initializer=Worker, initargs=(makers, args, Path(scratch))) as pool,
    ):
        for seeds in batches(args.seed, None if args.commands else args.seed + args.models):
            if interrupted.is_set() or has_enough():
                break
            for name, stride in strides.items():
                if len(strides) == 1 or seeds.start // BATCH % stride == 0:
                    pending.append(pool.submit(compare_batch, name, seeds))
            next_seed = seeds.stop
            # Results are taken in order, so the same arguments always cover the same seeds.
            while len(pending) > 8 * (args.jobs - 1):
                total.add(pending.popleft().result())
        for future in pending:
            total.add(future.result())
    total.show()
    print(f"seeds {args.seed} to {next_seed - 1}; `--seed {next_seed}` goes on from there")
    return total
