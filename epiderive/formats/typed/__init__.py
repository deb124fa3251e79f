"""Equations as people type them, in LaTeX or plain text: from tokens to the system that is meant."""
