"""Keeping the best few of many candidates, before any of them is built."""

import numpy as np

from zxroute.runtime.arrays import Ints
from zxroute.runtime.jit import inline, inner
from zxroute.search.beam import ARRIVED, ONWARD, Beam, Records


@inline
def clear(beam: Beam, which: int) -> None:
    shortlist = beam.shortlists[which]
    shortlist.size, shortlist.best, shortlist.bound = 0, np.inf, np.inf


@inline
def promote(beam: Beam, which: int) -> None:
    """Make the states of a shortlist the frontier, whose slots it gets in return."""
    shortlist, progress = beam.shortlists[which], beam.progress[0]
    progress.start, shortlist.start = shortlist.start, progress.start
    progress.size = shortlist.size
    clear(beam, which)


@inline
def bound_for(beam: Beam, which: int) -> float:
    """Return the score to beat. Scores mostly rise, so a state that is still on its way must beat both."""
    bound = beam.shortlists[ARRIVED].bound
    return min(bound, beam.shortlists[ONWARD].bound) if which == ONWARD else bound


@inline
def offer(
    beam: Beam, which: int, margin: float, score: float, parent: int, link: int, move: int, remaining: int
) -> None:
    """Add a candidate that is within the bound, in place of the worst if the list is full."""
    pick = beam.picks[which, _admit(beam.shortlists, beam.picks, beam.heaps, which, margin, score)]
    pick.parent, pick.link, pick.move, pick.remaining = parent, link, move, remaining


@inner
def _admit(shortlists: Records, picks: Records, heaps: Ints, which: int, margin: float, score: float) -> int:
    shortlist, width = shortlists[which], heaps.shape[1]
    if shortlist.size < width:
        place = position = shortlist.size
        shortlist.size += 1
        while position and picks[which, heaps[which, (position - 1) >> 1]].score < score:
            heaps[which, position] = heaps[which, (position - 1) >> 1]
            position = (position - 1) >> 1
    else:
        place, position = heaps[which, 0], 0
        while 2 * position + 1 < width:
            child = 2 * position + 1
            if child + 1 < width:
                child += picks[which, heaps[which, child + 1]].score > picks[which, heaps[which, child]].score
            if picks[which, heaps[which, child]].score <= score:
                break
            heaps[which, position] = heaps[which, child]
            position = child
    heaps[which, position] = place
    picks[which, place].score = score
    shortlist.best = min(shortlist.best, score)
    shortlist.bound = shortlist.best + margin
    if shortlist.size == width:
        shortlist.bound = min(shortlist.bound, picks[which, heaps[which, 0]].score)
    return place
