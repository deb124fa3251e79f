"""A limit on work. It counts terms rather than seconds, so that verdicts are the same on every machine."""


class Exhausted(Exception):
    """The budget has run out."""


class Budget:
    """About a million units take a second."""

    def __init__(self, units: float) -> None:
        self.left = units

    def spend(self, units: float) -> None:
        self.left -= units
        if self.left < 0:
            raise Exhausted
