"""SBML, through python-libsbml.

`library` imports it and checks the XML first, `reader` turns reactions and rules into a draft, and `mathml` converts
their formulas. `writer` goes the other way.
"""
