"""Polynomial algebra on FLINT, with sympy at the edge. No epidemiology."""
