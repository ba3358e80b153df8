"""The chain of sightings that leads from the first box to the present one."""

from __future__ import annotations

import math
from copy import copy

from ir_tracking.core import Array
from ir_tracking.core.fading import share_for
from ir_tracking.trackers.thermal.evidence import Circumstances, odds_of_target
from ir_tracking.trackers.thermal.motion import Motion

# Odds.
_WORTH_FOLLOWING = -2.0  # after a gap, since more frames may tell
_DROP = -2.5
_BELIEVED = 0.5
_CERTAIN = 4.0
_UNCONTESTED = 2.0  # what a lead gains in a second in which the search finds nothing better, and at most

# Seconds.
_GAP = 0.2  # unseen, after which a sighting no longer continues the track
_TRIAL = 2.0  # after which a lead that is believed replaces the old path
_MATCH_MEMORY = 0.2


class Lead:
    """What was taken up after a gap or a leap. The old path goes on beside it, in case it is something else."""

    def __init__(self, old_path: Motion, match: float, given: Circumstances) -> None:
        self.old_path, self.time = old_path, 0.0
        self._match, self._given, self._looks = match, given, 1

    @property
    def own_odds(self) -> float:
        """By its mean match and by where it was found, which is how it compares with another find."""
        return odds_of_target(self._match, self._given)

    @property
    def odds(self) -> float:
        return self.own_odds + _UNCONTESTED * min(self.time, 1)

    def observe(self, match: float, interval: float) -> None:
        self._looks += 1
        self._match += max(1 / self._looks, share_for(interval, _MATCH_MEMORY)) * (match - self._match)


class Trail:
    """`motion` is that of whatever is being followed: the target for certain, or a lead."""

    def __init__(self, motion: Motion) -> None:
        self.motion = motion
        self.lead: Lead | None = None
        self._weakest_link = math.inf

    @property
    def path(self) -> Motion:
        """That of the last thing that was accepted as the target."""
        return self.lead.old_path if self.lead else self.motion

    @property
    def is_missing(self) -> bool:
        return self.motion.unseen_time > 0 or self.lead is not None

    @property
    def is_believed(self) -> bool:
        return self.lead is None or self.lead.odds >= _BELIEVED

    @property
    def weakest_link(self) -> float:
        """The lowest odds at which the track has ever been taken up again. Later looks cannot raise them."""
        return min(self._weakest_link, self.lead.odds if self.lead else math.inf)

    @property
    def least_odds(self) -> float:
        """Of a sighting that is to be followed."""
        return _WORTH_FOLLOWING if self.motion.unseen_time > _GAP else 0.0

    def is_unbroken(self, interval: float) -> bool:
        return self.lead is None and self.motion.unseen_time + interval < _GAP

    def age(self, interval: float, sweep: float) -> None:
        """A lead is dropped, accepted or kept on trial. `sweep` is how far the camera moved the scene."""
        if (lead := self.lead) is None:
            return
        lead.old_path.coast(interval, sweep)
        lead.time += interval
        if not self.is_believed:
            if self.motion.unseen_time > _GAP or lead.odds < _DROP:
                self.motion, self.lead = lead.old_path, None
        elif lead.time > _TRIAL or lead.own_odds > _CERTAIN:
            self._accept_lead()

    def step_to(self, centre: Array, match: float, given: Circumstances, interval: float) -> None:
        """It is seen near where it was expected."""
        if self.motion.unseen_time > _GAP:
            self._accept_lead()
            self.lead = Lead(copy(self.motion), match, given)
        elif self.lead:
            self.lead.observe(match, interval)
        self.motion.step_to(centre, interval)

    def leap_to(self, centre: Array, match: float, given: Circumstances) -> None:
        """The search has found something better."""
        self.lead = Lead(copy(self.path), match, given)
        self.motion.jump_to(centre)

    def _accept_lead(self) -> None:
        self._weakest_link, self.lead = self.weakest_link, None
