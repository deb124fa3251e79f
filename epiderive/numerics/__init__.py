"""A model at given values: equilibria, bifurcations and trajectories. All start from a `field` and return `results`.

`equilibria` come from `locating`, which solves the field's `polynomial` form exactly, or else from a `search` in
`floats`. `local` and `hopf` study one of them.

`scanning` finds critical equilibria by `elimination`, or else by `continuation` (`tracing`), and in two parameters by
`plane`; `classification` tells their kind.

`simulation` takes a `start` through `integration` to its `ending`, which may be one of the `cycles`.

`comparison` sets the derived formulas beside finite `differences`, and `functions` compiles formulas for users.
"""
