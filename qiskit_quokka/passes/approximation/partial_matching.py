"""Finds a plan's partial matches, in rounds.

A round takes the runs that have absorbed all their residuals. Their matches do not depend on one another, so equal ones
are found once, and distinct ones side by side. The error that a round leaves unused goes to the later runs.
"""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from ...construction.rotations.candidates import Candidate
from ...construction.rotations.magnitude import Match
from ...construction.rotations.one_sided import FINEST_QUICK_ONE_SIDED, one_sided_seconds
from ...limits import Deadline
from ...search.depth import Searcher
from ...search.lattice import FINEST_DISTANCE
from ...workers import Workers
from ..overtime import check_time, leaving_time_for
from ..settings import LoweringSettings
from .planned import KEY_DIGITS, KEY_DISTANCE, RUNS_PER_REPORT, Planned, exact_candidate, share_of
from .residuals import PartialMatch, PartialTarget, pass_on_residuals

_MOST_STRETCH = 1.4
"""A match uses about two thirds of the distance that it is allowed, so it is allowed more than its share."""
_TWO_SIDED_SECONDS = 1e-3

_Key = tuple[object, ...]


class _Use(NamedTuple):
    planned: Planned
    partial_match: PartialMatch

    @property
    def shares(self) -> float:
        return self.planned.settings.turns * self.partial_match.share


class _Request(NamedTuple):
    target: PartialTarget
    distance: float

    @property
    def is_one_sided(self) -> bool:
        return self.target.leaves_before != self.target.leaves_after

    @property
    def seconds(self) -> float:
        return one_sided_seconds(self.distance) if self.is_one_sided else _TWO_SIDED_SECONDS


class _Found(NamedTuple):
    match: Match
    candidate: Candidate


def _find(request: _Request, searcher: Searcher, deadline: Deadline) -> _Found | None:
    if deadline.passed and request.is_one_sided and request.distance < FINEST_QUICK_ONE_SIDED:
        return None
    match = request.target.match(request.distance)
    return _Found(match, exact_candidate(match.unitary, match.t_count, searcher)) if match else None


class PartialMatching:
    def __init__(self, plans: Sequence[Planned], settings: LoweringSettings, workers: Workers) -> None:
        self._settings, self._workers = settings, workers
        uses = [_Use(planned, each) for planned in plans for each in planned.plan.partial_matches]
        self._uses = {use.partial_match.run: use for use in uses}
        self._awaited = Counter(run for use in uses for run in use.partial_match.absorbers)
        """For each run, the residuals that it has still to absorb."""
        self._shares = sum(each.shares for each in plans)
        self._known: dict[_Key, _Found | None] = {}
        self._ready: dict[_Key, list[_Use]] = {}
        self._done = 0
        for use in uses:
            self._add_if_ready(use)

    def run(self) -> None:
        """A run for which no match is found joins its plan's searched runs."""
        while self._ready:
            share = share_of(self._settings.budget, self._shares)
            check_time(self._settings.deadline, len(self._ready), share)
            groups, shares = self._next_round()
            self._find_all(groups, share * self._stretch(share, shares))
            for key, uses in groups.items():
                for use in uses:
                    self._settle(use, self._known[key])

    def _describe(self, place: int) -> str:
        return f"partial match {self._done + place + 1} of {len(self._uses)}"

    def _add_if_ready(self, use: _Use) -> None:
        if not self._awaited[use.partial_match.run]:
            target = use.partial_match.target()
            self._ready.setdefault((target.framed.key(KEY_DIGITS), *target[1:]), []).append(use)

    def _next_round(self) -> tuple[dict[_Key, list[_Use]], float]:
        """With its shares, which are about half of those left at most, so that others can use what it does not."""
        groups, shares = {}, 0.0
        for key in list(self._ready):
            groups[key] = self._ready.pop(key)
            shares += sum(use.shares for use in groups[key])
            if shares >= self._shares / 2 and not self._settings.budget.is_per_rotation:
                break
        return groups, shares

    def _stretch(self, share: float, shares: float) -> float:
        """Even if the round used all of it, the later runs would keep half of their shares."""
        if self._settings.budget.is_per_rotation or share < 4 * FINEST_DISTANCE:
            return 1.0
        return min(_MOST_STRETCH, 1 + max(0.0, self._shares - shares) / shares / 2)

    def _find_all(self, groups: dict[_Key, list[_Use]], share: float) -> None:
        settings, requests = self._settings, {}
        for key, uses in groups.items():
            partial_match, known = uses[0].partial_match, self._known.get(key)
            distance = share * (1 if settings.budget.is_per_rotation else partial_match.share) - KEY_DISTANCE
            if known is None or known.match.distance > distance:
                requests[key] = _Request(partial_match.target(), distance)
        if not requests:
            return
        deadline = leaving_time_for(len(requests), share, settings.deadline)
        found = self._workers.map_in_batches(
            partial(_find, searcher=settings.searcher.bundled(), deadline=deadline),
            list(requests.values()),
            settings.deadline,
            seconds_each=sum(request.seconds for request in requests.values()) / len(requests),
            describe=self._describe,
        )
        self._known.update(zip(requests, found, strict=True))

    def _settle(self, use: _Use, found: _Found | None) -> None:
        planned, partial_match = use
        if self._done % RUNS_PER_REPORT == 0:
            self._workers.tell(self._describe(0))
        self._done += 1
        self._shares -= use.shares
        if found:
            pass_on_residuals(partial_match, found.match)
            if planned.history:
                planned.history.add_residuals(partial_match, found.match)
            planned.settle(partial_match.run, found.candidate)
        else:
            planned.plan.searched.append(partial_match.run)
            self._shares += planned.settings.turns
        for run in partial_match.absorbers:
            self._awaited[run] -= 1
            if run in self._uses:
                self._add_if_ready(self._uses[run])
