"""The load-deflection path of one loading stage so far. N and mm.

*Travel* is the deflection of the load's pattern. Travel and load are counted from the start of the stage, and are
positive in the direction in which the stage moves.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

FALLEN = 0.9  # below this share of all that the member carried at the peak, the load has dropped


@dataclass
class LoadPath:
    sign: float = 1.0  # -1 if the stage lowers the load
    start_load: float = 0.0
    standing: float = 0.0  # the other loads on the member, as far as they point the way of this one
    elastic_compliance: float = 0.0  # of the untouched member
    start_compliance: float = 0.0
    travel: float = 0.0
    max_travel: float = 0.0
    load: float = 0.0
    travel_increment: float = 0.0  # of the last step
    load_increment: float = 0.0
    smooth: bool = False  # whether the last step is fit to extrapolate
    peak: float = 0.0
    peak_travel: float = 0.0
    steps_since_peak: int = 0
    least_share: float = 1.0  # the least share of the peak since the load dropped
    drop_travel: float = math.inf  # where it first stood below FALLEN
    first_drop: float = 0.0  # the total load at which a cracked member first dropped and then recovered

    def total(self, load: float) -> float:
        """The total load on the member, from the load that this stage has added."""
        return self.start_load + self.sign * load

    def added(self, total: float) -> float:
        """The inverse of `total`."""
        return self.sign * (total - self.start_load)

    def carried(self, load: float) -> float:
        """The total load, positive in the direction of this stage."""
        return self.sign * self.total(load)

    @property
    def at_peak(self) -> bool:
        """Whether the last step carries the greatest load of this stage. Unloading never does."""
        return self.steps_since_peak == 0 and self.carried(self.load) > 0

    @property
    def share_of_peak(self) -> float:
        """The share of the peak that the member still carries."""
        return self.carried(self.load) / self.carried(self.peak) if self.carried(self.peak) > 0 else 1.0

    @property
    def has_dropped(self) -> bool:
        peak = self.carried(self.peak)
        return peak > 0 and self.carried(self.load) + self.standing < FALLEN * (peak + self.standing)

    @property
    def slope(self) -> float:
        return self.load_increment / self.travel_increment if self.smooth else 0.0

    @property
    def peak_is_first_crack(self) -> bool:
        """A drop from a nearly linear response may be no more than the first crack."""
        return self.peak_travel < 1.5 * self.elastic_compliance * self.peak

    def add_step(self, travel_increment: float, load: float, ruptured: bool) -> None:
        """Record a converged step that ended at `load`."""
        self.travel_increment = travel_increment
        self.load_increment = load - self.load
        self.load = load
        self.travel += travel_increment
        self.max_travel = max(self.max_travel, self.travel)
        self.steps_since_peak += 1
        if load > self.peak:
            self._new_peak()
        elif self.has_dropped:
            self.least_share = min(self.least_share, self.share_of_peak)
            self.drop_travel = min(self.drop_travel, self.travel)
        holds = self.load_increment > -0.01 * abs(self.total(load))
        self.smooth = travel_increment > 0 and holds and not ruptured

    def _new_peak(self) -> None:
        if self.least_share < FALLEN and not (self.peak_is_first_crack or self.first_drop):
            self.first_drop = self.total(self.peak)
        self.peak = self.load
        self.peak_travel = self.travel
        self.steps_since_peak = 0
        self.least_share = 1.0
        self.drop_travel = math.inf
