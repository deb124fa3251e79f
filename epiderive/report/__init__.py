"""Reports: results become one document structure, which is rendered as text, LaTeX, Markdown or HTML."""

from epiderive.report.publishing import describe, latex, render

__all__ = ["describe", "latex", "render"]
