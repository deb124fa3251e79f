"""Symbolic derivations, one file for each question. Each takes a plain model, is cached, and returns `results`.

A derivation works on a `sheet`, which shortens and names formulas in the model's `setting`; `forms` puts R0 into them.

`contacts` reads the flows. From them `infection` has the infected states (`cycles`) and the new infections
(`arrivals`), and `populations` the totals, on which `region` and `reduction` rest.

`disease_free` (`closed`, `restriction`) leads to `reproduction` (`radius`), and on to `sensitivity`, `control` and
`threshold`. `endemic` tries several `formulations`, and leads to `fold` and `invasion`. Both find their equilibria by
`solving`. `linearization` and `hopf` use `jacobians`, and the tests of stability in `spectrum`.
"""
