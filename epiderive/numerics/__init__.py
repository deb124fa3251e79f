"""A model at given values: equilibria, bifurcations and trajectories."""
