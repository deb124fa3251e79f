"""The examples of the README and the manual are true.

A `pycon` block is a doctest. In a `console` block, each `$ epiderive ...` line is run, and what it prints (standard
error first) must match the lines below it, where `...` stands for any text. A block whose fence says
`title="NAME"` is saved under that name first. The examples of one page share a folder and their Python names.
"""

import doctest
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
BLOCK = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)


def run_console(block):
    status = 0
    for command, wanted in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block.replace("\\\n", ""), re.MULTILINE):
        program, *words = shlex.split(command, comments=True)
        if [program, *words] == ["echo", "$?"]:
            printed, status = f"{status}\n", 0
        else:
            assert program == "epiderive", f"only epiderive is run in a console block: {command}"
            words = [str(name) for word in words for name in ("*" in word and sorted(Path().glob(word)) or [word])]
            done = subprocess.run(
                [sys.executable, "-m", "epiderive", *words],
                capture_output=True,
                encoding="utf-8",
                env=os.environ | {"PYTHONIOENCODING": "utf-8"},
                timeout=600,
            )
            printed, status = done.stderr + done.stdout, done.returncode
            assert status in (0, 1, 3) or "error:" in wanted, f"{command}\n{printed}"
        assert not wanted.strip() or doctest.OutputChecker().check_output(wanted, printed, FLAGS), (
            f"{command}\n{printed}"
        )


def run_python(block, names, page):
    test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
    failures = []
    doctest.DocTestRunner(optionflags=FLAGS).run(test, out=failures.append, clear_globs=False)
    assert not failures, "".join(failures)
    names.update(test.globs)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    names = {}
    for language, title, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if title:
            Path(title).write_text(block, encoding="utf-8")
        elif language == "console":
            run_console(block)
        elif language == "pycon":
            run_python(block, names, page)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", re.sub(r"`[^`\n]*`", "", prose))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
