"""Reports: results become one document structure, which is rendered as text, LaTeX, Markdown or HTML.

    result -> of_*.py -> document.py -> renderer.py, layout.py -> as_*.py
    result -> data.py (JSON)

`publishing` is the way in. `of_results` finds the function that describes a result, `of_analysis` puts the `findings`
of a whole analysis in order, and `referee` does so for an audit. They share `names` (each name defined once), `wording`
(claims in words) and `points` (exact values). `guard` keeps a part that fails from costing the others.
"""

from epiderive.report.publishing import describe, latex, render

__all__ = ["describe", "latex", "render"]
