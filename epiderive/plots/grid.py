"""Where the compartments of a flow diagram stand: progression runs to the right, exchange up and down."""

from collections.abc import Collection, Hashable, Sequence
from statistics import mean
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)
Edges = Collection[tuple[Node, Node]]
Cell = tuple[int, int]
_WIDEST = 7  # columns; a longer chain turns back on a new row


def grid(nodes: Sequence[Node], edges: Edges[Node], infected: Collection[Node]) -> dict[Node, Cell]:
    """The column and the row of each node. Populations that no flow joins stand one above the other."""
    placed: dict[Node, Cell] = {}
    for group in _groups(nodes, edges):
        cells = _rows(_columns(group, edges, infected), edges, infected)
        top = min(row for _, row in cells.values())
        height = 1 + max(row for _, row in cells.values()) - top
        first = 1 + max((row for _, row in placed.values()), default=-1)
        left = 0
        if len(group) == 1 and placed:  # a lone state, such as a pathogen, needs no row of its own
            left = 1 + max(column for column, _ in placed.values())
            first, left = (0, left) if left < _WIDEST else (first, 0)
        for node, (column, row) in cells.items():
            turn, step = divmod(column, _WIDEST)
            placed[node] = (left + (_WIDEST - 1 - step if turn % 2 else step), first + turn * height + row - top)
    return placed


def _groups(nodes: Sequence[Node], edges: Edges[Node]) -> list[list[Node]]:
    group = {node: frozenset([node]) for node in nodes}
    for source, target in edges:
        joined = group[source] | group[target]
        group |= dict.fromkeys(joined, joined)
    return [[node for node in nodes if node in members] for members in dict.fromkeys(group.values())]


def _columns(group: Sequence[Node], edges: Edges[Node], infected: Collection[Node]) -> dict[Node, int]:
    """Longest paths, leaving out the flows that close a cycle. Like states that exchange members share a column."""
    stack: dict[Node, tuple[Node, ...]] = {node: (node,) for node in group}
    for a, b in edges:
        if a in stack and (b, a) in edges and (a in infected) == (b in infected) and len(group) > 2:
            joined = tuple(node for node in group if node in (*stack[a], *stack[b]))
            stack |= dict.fromkeys(joined, joined)
    after = {key: list(dict.fromkeys(stack[b] for a, b in edges if a in key)) for key in stack.values()}
    order: list[tuple[Node, ...]] = []
    seen = set()
    for root in after:
        path = [root] if root not in seen else []
        seen.add(root)
        while path:  # depth first, so that the reversed order is topological but for the cycles
            if (step := next((key for key in after[path[-1]] if key not in seen), None)) is None:
                order.insert(0, path.pop())
            else:
                seen.add(step)
                path.append(step)
    depth: dict[tuple[Node, ...], int] = {}
    for key in order:
        depth[key] = max((depth[before] + 1 for before in depth if key in after[before]), default=0)
    return {node: depth[stack[node]] for node in group}


def _rows(columns: dict[Node, int], edges: Edges[Node], infected: Collection[Node]) -> dict[Node, Cell]:
    """From left to right, each node takes the free row nearest to its neighbours. A detour steps off their row."""
    forward = [(a, b) for a, b in edges if a in columns and columns[a] < columns[b]]
    detours = {
        b
        for a, b in forward
        for first, c in forward
        if first == a and (b, c) in forward and (b not in infected or (b, a) in edges)
    }
    cells: dict[Node, Cell] = {}
    for node in sorted(columns, key=columns.__getitem__):
        near = [other for other in cells if (other, node) in edges or (node, other) in edges]
        neighbours = [cells[other] for other in [other for other in near if other not in detours] or near]
        nearest = max((column for column, _ in neighbours if column < columns[node]), default=columns[node])
        wanted = mean([row for column, row in neighbours if column == nearest] or [0]) + (node in detours)
        free = (row for row in range(-len(columns), len(columns) + 1) if (columns[node], row) not in cells.values())
        cells[node] = (columns[node], -min((abs(row - wanted), abs(row), -row) for row in free)[2])
    return cells
