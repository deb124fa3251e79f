"""Deciding claims and re-checking certificates, each under a time limit."""

import json
import os
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from sympy.logic.boolalg import Boolean

from epiderive.claims.decide import decide
from epiderive.claims.problem import in_plain_symbols
from epiderive.claims.subject import check_subject
from epiderive.claims.verdict import Verdict
from epiderive.display import typeset
from epiderive.errors import InputError, Undecided
from epiderive.kernel import Refused, certificate
from epiderive.model import Claim, Model
from epiderive.model.symbols import renamed
from epiderive.worker import DEFAULT_TIMEOUT, in_order, limited


def check(
    model: Model,
    claims: Any = None,
    *,
    timeout: float | None = DEFAULT_TIMEOUT,
    jobs: int = 1,
    executor: Executor | None = None,
) -> Any:
    """Decide claims about a model: a `Verdict` for one claim, a tuple of them for several or for the model's own.

    A claim is a `Claim`, a sympy relation, or text in the claim language. `timeout` bounds each claim, in seconds.
    """
    single = isinstance(claims, Claim | Boolean | str | bool)
    stated: Iterable[Any] = [claims] if single else model.claims if claims is None else claims
    plain = [in_plain_symbols(model, claim if isinstance(claim, Claim) else Claim(claim)) for claim in stated]
    verdicts = in_order(partial(_limited, model.plain.replace(claims=()), timeout), plain, jobs, executor)
    found = tuple(_in_own_symbols(model, verdict) for verdict in verdicts)
    return found[0] if single else typeset(found)


def _limited(model: Model, timeout: float | None, claim: Claim) -> Verdict:
    try:
        return limited(timeout, decide, model, claim)
    except Undecided as error:
        return Verdict(claim, "undecided", reason=str(error))


def _in_own_symbols(model: Model, verdict: Verdict) -> Verdict:
    return replace(renamed(replace(verdict, certificate=None), model.own_symbols), certificate=verdict.certificate)


@dataclass(frozen=True)
class Verified:
    """What an accepted certificate establishes, in the certificate's own words."""

    id: str
    verdict: str
    claim: Mapping[str, Any]
    model: Mapping[str, Any]


def verify(source: Any, model: Model | None = None, *, timeout: float | None = DEFAULT_TIMEOUT) -> Verified:
    """Re-check a certificate with the kernel alone, or raise `Refused`. With `model`, it must be about that model.

    `source` is a path, a `Verdict`, or a certificate as JSON data.
    """
    stated = certificate.read(_bytes_of(source))
    try:
        limited(timeout, certificate.check, stated)
        if model is not None:
            limited(timeout, check_subject, stated, model.plain)
    except Undecided as error:
        raise Refused(str(error)) from None
    return Verified(str(stated.get("id", "")), stated["verdict"], stated["claim"], stated["model"])


def _bytes_of(source: Any) -> bytes:
    if isinstance(source, str | os.PathLike):
        try:
            with open(source, "rb") as file:
                return file.read(certificate.LARGEST + 1)
        except OSError as error:
            raise InputError(f"{source}: {error.strerror}") from None
    data = source.certificate if isinstance(source, Verdict) else source
    if data is None:
        raise Refused("the verdict has no certificate")
    try:
        return json.dumps(data).encode()
    except (TypeError, ValueError, RecursionError) as error:
        raise Refused(f"it is not JSON data: {error}") from None
