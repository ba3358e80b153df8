"""The chance that the box is on the original target. The constants are fitted to hit rates on real footage."""

from __future__ import annotations

import math

_EVEN_RESPONSE, _ODDS_A_RESPONSE = 0.19, 18.0
_JUST_UNSEEN, _UNSEEN_MEMORY = 0.4, 0.1  # a chance, and the seconds in which it fades


def confidence_while_seen(weakest_link: float, usual_response: float) -> float:
    """The track must have been taken up rightly after every gap, and must not have slid off since.

    It slides most where the filter's response has become weak.
    """
    return _chance(weakest_link) * _chance(_ODDS_A_RESPONSE * (usual_response - _EVEN_RESPONSE))


def confidence_while_unseen(unseen_time: float) -> float:
    return _JUST_UNSEEN * math.exp(-unseen_time / _UNSEEN_MEMORY)


def _chance(odds: float) -> float:
    return (1 + math.tanh(odds / 2)) / 2
