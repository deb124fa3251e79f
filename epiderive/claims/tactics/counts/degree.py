"""Counting by Brouwer's degree, on a polytope that no solution leaves."""

from collections.abc import Iterator

from epiderive.claims.plan import Plan, Task


def by_degree(task: Task, k: int) -> Iterator[Plan]:
    yield from ()
