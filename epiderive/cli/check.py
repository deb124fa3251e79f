"""`epiderive check`."""

import hashlib
import json
import re
from argparse import Namespace
from collections.abc import Iterable, Sequence
from pathlib import Path

from epiderive import checking, worker
from epiderive.claims.verdict import Verdict
from epiderive.cli.batch import Outcome, Task, run_all
from epiderive.cli.streams import Status, complain, worst
from epiderive.errors import InputError, Undecided
from epiderive.files import write_file
from epiderive.model import Claim
from epiderive.report.data import check_data
from epiderive.report.document import Document
from epiderive.report.guard import attempt
from epiderive.report.of_verdicts import check_blocks

_STATUS = {"proved": Status.DONE, "refuted": Status.REFUTED, "vacuous": Status.REFUTED, "undecided": Status.UNDECIDED}
_DEVICES = r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?"  # names that Windows keeps for itself


def run(arguments: Namespace) -> Status:
    if arguments.certificates is not None:
        _make_folder(Path(arguments.certificates))
    return run_all(arguments, _check)


def _check(task: Task, arguments: Namespace) -> Outcome:
    model, timeout, flawed = task.model, arguments.timeout or worker.DEFAULT_TIMEOUT, []

    def checked(claim: Claim) -> Verdict:
        try:
            return checking.check(model, claim, timeout=timeout)
        except InputError as error:
            flawed.append(Status.BAD_INPUT)
            complain(f"error: {task.source}: claim {claim.id}: {error}")
            raise

    def decide(claim: Claim) -> Verdict:
        outcome = attempt(claim.id, checked, claim)
        return Verdict(claim, "undecided", reason=str(outcome)) if isinstance(outcome, Undecided) else outcome

    verdicts = list(task.watch([claim.id for claim in model.claims], worker.in_order(decide, model.claims, task.jobs)))
    paths = _save(verdicts, _folder(task.source, arguments)) if arguments.certificates is not None else {}
    status = worst([*flawed, *(_STATUS[verdict.verdict] for verdict in verdicts)])
    if arguments.format != "json":
        return Outcome(status, Document(tuple(check_blocks(verdicts)), model, model.name or "Claims", model.source))
    data = check_data(model, verdicts)
    for index, path in paths.items():
        data["claims"][index]["certificate"] = str(path)
    return Outcome(status, data)


def _folder(source: str, arguments: Namespace) -> Path:
    """Each of several models has a folder of its own."""
    if len(arguments.models) == 1:
        return Path(arguments.certificates)
    stems = file_stems(Path(name).stem for name in arguments.models)
    return _make_folder(Path(arguments.certificates, stems[arguments.models.index(source)]))


def _make_folder(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None
    return folder


def _save(verdicts: Sequence[Verdict], folder: Path) -> dict[int, Path]:
    paths = {}
    for index, (verdict, stem) in enumerate(zip(verdicts, file_stems(verdict.id for verdict in verdicts), strict=True)):
        if verdict.certificate is not None:
            paths[index] = folder / f"{stem}.json"
            write_file(paths[index], json.dumps(verdict.certificate, default=dict) + "\n")
    return paths


def file_stems(names: Iterable[str]) -> list[str]:
    """A different, harmless file name for each name. A name that is one already is kept."""
    stems: list[str] = []
    for name in names:
        stem = re.sub(r"[^\w.+=,@()-]|^[.-]|\.$", "_", name)[:60]
        if stem != name or not stem or re.fullmatch(_DEVICES, stem, re.IGNORECASE):
            stem = f"{stem.replace('.', '_')}-{hashlib.sha256(name.encode(errors='replace')).hexdigest()[:8]}"
        while stem in stems:
            stem += "_"
        stems.append(stem)
    return stems
