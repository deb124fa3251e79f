"""Equations as people type them, in LaTeX or plain text: from tokens to the system that is meant.

1. `plain` (with `arrows` for flows), like the package `latex`, makes blocks of `tokens`.
2. `statements` cuts the blocks up, after `derivatives` has found those and `rows` has joined broken lines.
3. `systems` groups the differential equations, and chooses one group. `checks` sees that nothing said of it is lost.
4. `candidates` gathers what could define a name, and `definitions` says which of those hold for the system.
5. `formulas` makes sympy objects, with `words` to split runs of letters.

`assembly` runs the last three steps, and gives the draft.
"""
