"""One account of whether a sighting is the target. Odds are natural logarithms, so 0 is an even chance."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

_EVEN_MATCH = 0.45  # which the target and anything else reach equally often
_BEST_MATCH = 1.15  # more than this only shows a stronger contrast
_ODDS_A_MATCH = 10.0
_MATCH_SPREAD = 0.25  # the standard deviation of one thing's matches
_TAILS = 4  # their degrees of freedom, as Student's t: a rival that was seen badly may match far better next time
_FAR = 2.0  # a surprise from which the target's path says little more

# Odds against a sighting that does not continue the track.
_BREAK = 1.5  # wherever it is
_FAR_AWAY, _FAR_IN_CLUTTER = 1.0, 4.5  # more, in a bare scene and at most
_LEFT_THE_PICTURE = 3.0  # more again, if the target should be out of view
_REMOTE = 2.0  # farther still, the chance falls with this power of the distance
_PAUSED, _SCENERY = 2.0, 6.0  # for what was there before: on the target's path, and off it


class Claim(NamedTuple):
    """A distractor that may be what was sighted."""

    odds: float  # by its place alone, against the target
    match: float  # that it usually gets


class Circumstances(NamedTuple):
    """All that is known of a sighting besides its match. The defaults are those of an unbroken track."""

    continuity: float = 1.0  # the chance that it is what was followed in the last frame
    surprise: float = 0.0  # how far it is from the target's path, in the distances that the target may have strayed
    clutter: float = 0.0  # how well the wrong things in this scene match
    claims: Sequence[Claim] = ()
    has_left: bool = False  # the target's path has gone out of view
    is_fixture: bool = False  # it was there while the target was seen elsewhere
    camera_trust: float = 1.0  # in the camera's measured motion, at its lowest since the target was seen


def odds_by_looks(match: float) -> float:
    return _ODDS_A_MATCH * (min(match, _BEST_MATCH) - _EVEN_MATCH)


def odds_of_target(match: float, given: Circumstances) -> float:
    """What continues the track needs only to look right. Anything else must also beat every other explanation."""
    looks = odds_by_looks(match)
    others = [_against_place(given) - looks, *(_of_distractor(claim, match) for claim in given.claims)]
    return given.continuity * looks - (1 - given.continuity) * _any_of(others)


def _against_place(given: Circumstances) -> float:
    far_away = min(_FAR_AWAY + _ODDS_A_MATCH * given.clutter, _FAR_IN_CLUTTER) + given.has_left * _LEFT_THE_PICTURE
    fixture = given.is_fixture * (_PAUSED + (_SCENERY - _PAUSED) * min(given.surprise, 1))
    distance = given.surprise / _FAR
    remote = _REMOTE * given.camera_trust * math.log(max(distance, 1))  # an unnoticed jerk can put it anywhere
    return _BREAK + far_away * min(distance, 1) + remote + fixture


def _of_distractor(claim: Claim, match: float) -> float:
    """It is ruled out by a match that is much better than its own."""
    excess = max(min(match, _BEST_MATCH) - claim.match, 0) / _MATCH_SPREAD
    return claim.odds - (_TAILS + 1) / 2 * math.log1p(excess**2 / _TAILS)


def _any_of(odds: Sequence[float]) -> float:
    most = max(odds)
    return most + math.log(sum(math.exp(each - most) for each in odds))
