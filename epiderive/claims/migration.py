"""Certificates from before the kernel asked for the goal that locates the disease-free state."""

from collections.abc import Mapping
from typing import Any

from epiderive.kernel import Refused
from epiderive.kernel.argument import Argument
from epiderive.kernel.certificate import check, facts_of
from epiderive.kernel.rules import QUANTITIES, RULES
from epiderive.kernel.statement import for_all
from epiderive.prove.budget import PROOF_WORK
from epiderive.prove.search import find_proof


def check_completed(certificate: Mapping[str, Any]) -> None:
    """Search for a proof of that goal, put it before the others, and let the kernel check the whole."""
    proof = certificate["proof"]
    system = Argument(certificate["model"], proof, RULES, QUANTITIES)
    steps = find_proof(facts_of(system, for_all(system, certificate["claim"], None)[0]), PROOF_WORK[-1])
    if steps is None:
        fault = "its formula for the disease-free state is not shown to hold for all its parameters"
        needs = " and ".join(certificate["model"].get("disease_free_if", ()))
        raise Refused(f"{fault}; decide the claim again, given {needs}" if needs else fault)
    check({**certificate, "proof": {**proof, "steps": [steps, *proof["steps"]]}})
