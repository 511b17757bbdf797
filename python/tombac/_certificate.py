"""The evidence for a verdict of "unsat", and what came of checking it again."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any, Literal

from tombac._errors import Status, StopReason
from tombac._pickling import Versioned


@dataclass(frozen=True, kw_only=True)
class Certificate(Versioned):
    """What backs a verdict of "unsat", or why nothing does."""

    #: Which translation of the command was refuted.
    translation: Literal["tuned", "plain"]
    #: How many LRAT proofs passed their check, and how many clauses they derive in all.
    proofs: int
    steps: int
    #: What the proofs do not show, such as "front-end", "translation" and "symmetry-breaking".
    trusted: tuple[str, ...]
    #: The paths of the manifests that were written: one, or one for each size of a sweep.
    manifests: tuple[str, ...]
    #: The limit that left the verdict uncertified, if one did.
    stop_reason: StopReason | None
    #: Why the verdict is not certified.
    reason: str | None


@dataclass(frozen=True, kw_only=True)
class Verified(Versioned):
    """One certificate, checked again."""

    #: The name of its manifest in the folder.
    manifest: str
    #: The command as the model would write it, and its place there. They are unknown if the manifest cannot be read.
    command: str
    index: int | None
    #: "undecided" if a limit was reached, or if the proofs hold but could not be tied to the model.
    status: Status
    #: Why it is no pass.
    reason: str | None
    #: In words, the options, data and configurations that the verdict is for.
    conditions: tuple[str, ...]
    #: Present if it passed.
    certificate: Certificate | None


@dataclass(frozen=True, kw_only=True)
class Verification(Versioned):
    """A folder of certificates, checked against a model. It prints as `tombac verify` does."""

    status: Status
    #: Why it is no pass.
    reason: str | None
    #: Those of this model, and those too damaged to tell.
    certificates: tuple[Verified, ...]
    #: The manifests of other models, or of other versions of this one. They are not checked.
    skipped: tuple[str, ...]
    #: The model's commands that have no certificate for their own scope and all their configurations.
    uncovered: tuple[str, ...]
    _text: str = field(repr=False)

    @property
    def passed(self) -> bool:
        """Whether there is a certificate of the model, and all of them hold."""
        return self.status == "pass"

    def __str__(self) -> str:
        return self._text


def certificate(owner: dict[str, Any]) -> Certificate | None:
    """That of a stored result or of a verified certificate."""
    if (stored := owner.get("certificate")) is None:
        return None
    return Certificate(
        translation=stored["translation"],
        proofs=stored["proofs"],
        steps=stored["steps"],
        trusted=tuple(stored["trusted"]),
        manifests=tuple(stored.get("manifests", ())),
        stop_reason=stored.get("stop"),
        reason=stored.get("reason"),
    )


def verification(line: str, text: str) -> Verification:
    stored = json.loads(line)
    return Verification(
        status=stored["status"],
        reason=stored.get("reason"),
        certificates=tuple(map(_verified, stored["certificates"])),
        skipped=tuple(stored["skipped"]),
        uncovered=tuple(stored["uncovered"]),
        _text=text,
    )


def _verified(stored: dict[str, Any]) -> Verified:
    return Verified(
        manifest=stored["manifest"],
        command=stored["command"],
        index=stored.get("index"),
        status=stored["status"],
        reason=stored.get("reason"),
        conditions=tuple(stored["conditions"]),
        certificate=certificate(stored),
    )
