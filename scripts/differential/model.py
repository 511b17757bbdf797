"""A generated model, kept in pieces so that it can be cut down."""

from dataclasses import dataclass

# Lines. Any line between the first and the last may be dropped.
Paragraph = tuple[str, ...]

OVERFLOW_MODES = ("prevent", "wrap", "exact")


@dataclass(frozen=True)
class Model:
    seed: int
    declarations: tuple[Paragraph, ...]
    # Each ends in one command, which has a name of its own.
    commands: tuple[Paragraph, ...]
    overflow: str
    # Whether instances are counted. Otherwise only verdicts are compared.
    counting: bool = False
    # The functions of the standard modules that it calls.
    called: frozenset[str] = frozenset()
    # Expressions and formulas to evaluate on its instances.
    samples: tuple[str, ...] = ()

    def text(self) -> str:
        return "".join(f"{line}\n" for paragraph in self.declarations + self.commands for line in paragraph)
