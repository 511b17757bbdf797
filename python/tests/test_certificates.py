"""Certifying a verdict, and verifying the files later."""

import pickle
from pathlib import Path

import pytest

from tombac import Bounds, Model, Solver, UnreadableError

TEXT = "sig N { f: one N } check { all n: N | some n.f.f and some n.*f & f.N } for 4"


def test_only_a_verdict_of_unsat_is_certified() -> None:
    assert Solver().run(Model(TEXT)).conclude().certified is None
    assert Solver(certify=True).run(Model("sig A {} run {}")).conclude().certificate is None
    conclusion = Solver(certify=True).run(Model(TEXT)).conclude()
    assert conclusion.passed and conclusion.certified and conclusion.certificate
    assert conclusion.certificate.trusted == ("front-end", "translation", "symmetry-breaking")
    assert pickle.loads(pickle.dumps(conclusion)).certificate == conclusion.certificate


def test_the_plain_translation_with_no_symmetry_is_trusted_least() -> None:
    certificate = Solver(certify="plain", symmetry="off").run(Model(TEXT)).conclude().certificate
    assert certificate and certificate.trusted == ("front-end", "plain-translation")
    with pytest.raises(ValueError, match="certify"):
        Solver(certify="both").run(Model(TEXT))  # type: ignore[arg-type]


def test_proofs_are_verified_against_the_model_and_its_data(tmp_path: Path) -> None:
    model, bounds = Model(TEXT), Bounds().exact("N", ["a", "b"])
    certificate = Solver(proof_folder=tmp_path).run(model, 0, bounds).conclude().certificate
    assert certificate and Path(certificate.manifests[0]).parent == tmp_path

    verification = Solver().verify(tmp_path, model, bounds)
    assert verification.passed and str(verification).endswith("Verified 1 certificate.\n")
    assert [each.index for each in verification.certificates] == [0]
    assert Solver().verify(str(tmp_path), model).passed
    assert Solver().verify(tmp_path, model, Bounds().exact("N", ["a"])).status == "fail"
    assert Solver().verify(tmp_path, Model(TEXT + " ")).skipped
    with pytest.raises(UnreadableError):
        Solver().verify(tmp_path / "absent", model)
