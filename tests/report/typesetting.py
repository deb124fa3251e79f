"""Compiling LaTeX in tests."""

import re
import shutil
import subprocess

import pytest

needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


def assert_compiles(source, folder):
    """pdflatex accepts it, and nothing runs off the page. A fragment is put into the plainest article."""
    if r"\documentclass" not in source:
        source = "\\documentclass{article}\\usepackage{amsmath,amssymb}\\begin{document}\n" + source + r"\end{document}"
    (folder / "report.tex").write_text(source, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "report.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", timeout=120)
    assert done.returncode == 0, done.stdout[-2000:]
    faults = re.findall(
        r"Overfull .*|Float too large.*|Missing character.*", (folder / "report.log").read_text("latin-1")
    )
    assert not faults, faults
