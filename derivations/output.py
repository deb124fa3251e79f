"""What the five scripts share: their command line, and a picture."""

import argparse
from pathlib import Path

import epiderive as ed


def series(model, values, **options):
    """The states against time."""
    return ed.plots.time_series(ed.simulate(model, values, **options), log=False, ax=ed.plots.canvas())


def publish(model, document, figures):
    """`document()` gives results by heading, and `figures()` yields names with their axes."""
    parser = argparse.ArgumentParser(description=f"Print the analysis of '{model.name}' as a LaTeX document.")
    parser.add_argument("--figures", type=Path, metavar="DIR", help="redraw the paper's experiments there instead")
    folder = parser.parse_args().figures
    if folder is None:
        print(ed.latex(document(), model, standalone=True))
        return
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"cannot make the folder {folder}: {error.strerror}")
    for name, axes in figures():
        ed.plots.save(axes, folder / f"{name}.png")
