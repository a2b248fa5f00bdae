"""Clocks that move only when a test says so."""

from dataclasses import dataclass


@dataclass
class Clocks:
    """Stands in for the module `time`."""

    cpu: float = 7.0
    wall: float = 5000.0

    def thread_time(self):
        return self.cpu

    def monotonic(self):
        return self.wall

    def run(self, wall, share):
        """Let seconds pass, in which the work has a share of one core."""
        self.wall += wall
        self.cpu += wall * share
