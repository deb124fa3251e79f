import json
from dataclasses import dataclass

import pytest

from epiderive.cli import main

SIR = """
name = "SIR"

[equations]
S = "Lambda - beta*S*I - mu*S"
I = "beta*S*I - (gamma + mu)*I"
R = "gamma*I - mu*R"

[values.base]
Lambda = 1
beta = 0.5
gamma = 0.9
mu = 0.1
"""


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def data(self):
        return json.loads(self.out)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs the command in this process, in a folder that holds sir.toml."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("EPIDERIVE_DEBUG", raising=False)
    (tmp_path / "sir.toml").write_text(SIR)

    def run(*words):
        status = main(list(map(str, words)))
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture
def with_claims(tmp_path):
    """Writes claims.toml: the same model, with claims by id."""

    def write(claims):
        tables = (f"[[claims]]\nid = {json.dumps(name)}\nclaim = {json.dumps(text)}\n" for name, text in claims.items())
        (tmp_path / "claims.toml").write_text(SIR + "".join(tables))
        return "claims.toml"

    return write
