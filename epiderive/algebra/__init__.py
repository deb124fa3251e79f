"""Polynomial algebra on FLINT, with sympy at the edge. No epidemiology.

With parameters: `calculus` and `linear` work on expressions as they stand, whose parts may have `names`. `ring` takes
them to FLINT and back, `factoring` and `shorten` write them well, `signs` reads their evident signs, and `elimination`
solves equations for generic parameters.

With numbers: `systems` finds all real solutions, through `triangular` systems and their `roots`, as exact `points`.
Zeros that are not algebraic come from `isolation` and are `enclosed`. At either kind of point, `numbers` evaluates
expressions, `series` differentiates them, and `spectra` studies matrices, with the help of `polynomials`.

`graphs` serves both.
"""
