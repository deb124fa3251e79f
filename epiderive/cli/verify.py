"""`epiderive verify`."""

import os
from argparse import Namespace
from typing import Any

from epiderive.cli.inout import check_target, load, publish
from epiderive.cli.streams import Status, progress
from epiderive.errors import InputError


def run(arguments: Namespace) -> Status:
    check_target(arguments.output, [*arguments.files, arguments.model or ""])
    for path in arguments.files:
        if not os.path.exists(path) or os.path.isdir(path):
            raise InputError(f"{path}: there is no such file")
    model = load(arguments.model, arguments) if arguments.model else None
    found = list(progress(arguments.files, (_verify(path, model) for path in arguments.files)))
    publish(arguments, lambda: {"format": 1, "certificates": found}, lambda: _document(found))
    return Status.DONE if all(entry["accepted"] for entry in found) else Status.REFUTED


def _verify(path: str, model: Any) -> dict[str, Any]:
    from epiderive.checking import verify
    from epiderive.kernel import Refused

    try:
        return {"file": path, "accepted": True, "statement": str(verify(path, model))}
    except Refused as refusal:
        return {"file": path, "accepted": False, "reason": str(refusal)}


def _document(found: list[dict[str, Any]]) -> Any:
    from epiderive.report.document import Document, Items, Styled, say

    words = {True: Styled("accepted", "proved"), False: Styled("refused", "refuted")}
    lines = (
        say("{}: {}: {}", entry["file"], words[entry["accepted"]], entry.get("statement") or entry["reason"])
        for entry in found
    )
    return Document((Items(tuple(lines)),))
