"""The `.ode` files of XPPAUT.

`lines` cuts a file into logical lines, `reader` sorts those into a draft, and `formulas` reads their right sides.
`writer` goes the other way.
"""
