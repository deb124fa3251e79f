"""Model files: reading, writing, and the expression language that they share."""

from epiderive.formats.flows import from_flows
from epiderive.formats.writing import dumps, save

__all__ = ["dumps", "from_flows", "save"]
