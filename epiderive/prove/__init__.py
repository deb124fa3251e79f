"""The search for proofs and counterexamples, in real arithmetic. Nothing here is trusted: the kernel decides.

`search` looks for a proof among the `moves`, which come from `changes`, `radicals` and `squares`; `solver` is z3.
`shortcuts` and `coordinates` prepare the facts where that search alone fails.
`points` looks for a solution, by solving equations and then trying the `candidates` that `sampling` proposes.
"""
