"""Deciding the claims of a built-in paper."""

from collections.abc import Iterable
from concurrent.futures import Executor
from fnmatch import fnmatchcase
from functools import partial

from epiderive.checking import check
from epiderive.claims.verdict import Verdict
from epiderive.errors import InputError
from epiderive.frozen import FrozenMap
from epiderive.model import Claim, Model
from epiderive.model.faults import suggestion
from epiderive.papers import paper
from epiderive.papers.findings import Audit
from epiderive.worker import in_order

AUDIT_TIMEOUT = 25.0  # for each of a paper's many claims


def audit(
    key: str,
    only: str | Iterable[str] = "*",
    *,
    timeout: float | None = AUDIT_TIMEOUT,
    jobs: int = 1,
    executor: Executor | None = None,
) -> Audit:
    """The verdicts on a paper's claims, with the findings that they come to.

    only: ids or patterns such as "eq6.*"; the paper's key may be left out. The other arguments are those of `check`.
    """
    stated, chosen = paper(key), set()
    names = [entry.id for entry in stated.entries]
    for pattern in [only] if isinstance(only, str) else only:
        whole = stated.full_id(pattern)
        if not (found := {name for name in names if fnmatchcase(name, whole)}):
            raise InputError(f"there is no claim {whole!r}{suggestion(whole, names)}")
        chosen |= found
    cases = [(entry.model, entry.claim) for entry in stated.entries if entry.id in chosen]
    verdicts = in_order(partial(_decided, timeout), cases, jobs, executor)
    return Audit(stated, FrozenMap((verdict.id, verdict) for verdict in verdicts))


def _decided(timeout: float | None, case: tuple[Model, Claim]) -> Verdict:
    return check(*case, timeout=timeout)
