"""Tables of commands, and what timing one of them gives."""

import csv
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Row:
    file: Path
    name: str
    command: int
    flags: tuple[str, ...]
    answer: str
    # The table's own reading of the peer was a time-out.
    peer_was_late: bool

    @property
    def mode(self) -> str:
        return "wrap" if "wrap" in self.flags else "prevent"


@dataclass(frozen=True)
class Timing:
    verdict: str
    milliseconds: float
    megabytes: float

    @property
    def finished(self) -> bool:
        return self.verdict in ("sat", "unsat")


def read_rows(table: Path, root: Path) -> list[Row]:
    with table.open(newline="") as lines:
        return [
            Row(
                file=root / record["file"],
                name=record["file"],
                command=int(record["command"]),
                flags=tuple(record["flags"].split()),
                answer=record["answer"],
                peer_was_late=all(value.startswith(">") for value in readings) and bool(readings),
            )
            for record in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)
            for readings in [[value for key, value in record.items() if key.endswith("_ms")]]
        ]
