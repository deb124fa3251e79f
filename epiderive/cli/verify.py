"""`epiderive verify`."""

import json
import os
from argparse import Namespace
from dataclasses import asdict
from typing import Any

from epiderive.cli.inout import check_target, load, publish
from epiderive.cli.streams import Status, progress
from epiderive.errors import InputError
from epiderive.kernel import Refused
from epiderive.report.data import FORMAT
from epiderive.report.document import Document, Items, Paragraph, Styled, say
from epiderive.verifying import verify
from epiderive.worker import DEFAULT_TIMEOUT


def run(arguments: Namespace) -> Status:
    check_target(arguments.output, [*arguments.files, arguments.model or ""])
    for path in arguments.files:
        if not os.path.exists(path) or os.path.isdir(path):
            raise InputError(f"{path}: there is no such file")
    model = load(arguments.model, arguments) if arguments.model else None
    found = list(
        progress(
            arguments.files, (_verify(path, model, arguments.timeout or DEFAULT_TIMEOUT) for path in arguments.files)
        )
    )
    publish(
        arguments,
        lambda: {"format": FORMAT, "certificates": found},
        lambda: Document((Items(tuple(map(_line, found))),)),
    )
    return Status.DONE if all(entry["accepted"] for entry in found) else Status.REFUTED


def _verify(path: str, model: Any, timeout: float) -> dict[str, Any]:
    try:
        return {"file": path, "accepted": True, **asdict(verify(path, model, timeout=timeout))}
    except Refused as refusal:
        return {"file": path, "accepted": False, "reason": str(refusal)}


def _line(entry: dict[str, Any]) -> Paragraph:
    """An accepted certificate is quoted, since what it establishes is what it says and not what its name suggests."""
    if not entry["accepted"]:
        return say("{}: {}: {}", entry["file"], Styled("refused", "refuted"), entry["reason"])
    claim = json.dumps({key: value for key, value in entry["claim"].items() if value}, ensure_ascii=False)
    return say("{}: {}: {} {}", entry["file"], Styled("accepted", "proved"), entry["verdict"], Styled(claim, "code"))
