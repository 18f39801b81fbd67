"""Matches runs up to residual rotations, which their neighbours absorb (Kliuchnikov and others, arXiv:2203.10064).

A run has three degrees of freedom, and each costs L T gates. Matching it only up to a rotation on one side saves one of
them, and on both sides two. Those residual rotations pass through a CX, as Z on its control and X on its target, and
through exact runs that keep their axis in line. The next inexact run then takes them at no cost. Runs that are linked
like that make a chain, and each link that carries one saves L.
"""

import math
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import IntEnum, auto
from typing import NamedTuple

from ...algebra.quaternions import IDENTITY, Quaternion
from ...algebra.tolerances import PRODUCT_DISTANCE
from ...construction.rotations.magnitude import Match, match_up_to_z
from ...construction.rotations.one_sided import FINEST_ONE_SIDED, FINEST_QUICK_ONE_SIDED, match_up_to_z_before
from ...ir.core import CORE
from .links import Link, links_in_any_frame
from .prices import Prices, ShortMatch
from .runs import Run, RunCircuit

_FRAMES = (IDENTITY, Quaternion.of(CORE.by_key["h"].matrix))
"""They turn Z into the axis that passes a control, and a target."""


@dataclass
class Chain:
    runs: list[Run]
    links: list[Link]
    """From each run to the next."""


class _Flow(IntEnum):
    """Which way a link carries a residual rotation."""

    NONE = auto()
    BACK = auto()
    FORWARD = auto()


@dataclass(frozen=True)
class PartialMatch:
    """A run that is matched up to a residual rotation before it, after it, or both."""

    chain: Chain
    place: int
    leaves_before: bool
    leaves_after: bool

    @property
    def run(self) -> Run:
        return self.chain.runs[self.place]

    @property
    def share(self) -> float:
        """A run's best share of the error is in proportion to the degrees of freedom that it keeps."""
        return (3 - self.leaves_before - self.leaves_after) / 3

    @property
    def absorbers(self) -> list[Run]:
        """The neighbours that take its residuals."""
        places = [self.place - 1] * self.leaves_before + [self.place + 1] * self.leaves_after
        return [self.chain.runs[place] for place in places]

    @property
    def frames(self) -> tuple[Quaternion, Quaternion]:
        """Before and after the run. They turn Z into the axes of its links."""
        before = self.chain.links[self.place - 1].entering if self.leaves_before else IDENTITY
        return before, self.chain.links[self.place].leaving if self.leaves_after else IDENTITY

    def framed(self) -> Quaternion:
        before, after = self.frames
        return after.inverse().times(Quaternion.of(self.run.matrix)).times(before)

    def target(self) -> "PartialTarget":
        return PartialTarget(self.framed(), self.leaves_before, self.leaves_after, *self.frames)


class PartialTarget(NamedTuple):
    """All that a match depends on, without the circuit."""

    framed: Quaternion
    leaves_before: bool
    leaves_after: bool
    frame_before: Quaternion
    frame_after: Quaternion

    def match(self, distance: float) -> Match | None:
        """Its angles are about the links' axes. None in the rare case that the search would take too long."""
        match: Match | None
        if self.leaves_before and self.leaves_after:
            match = match_up_to_z(self.framed, distance)
        elif self.leaves_before:
            match = match_up_to_z_before(self.framed, distance)
        elif match := match_up_to_z_before(self.framed.inverse(), distance):
            match = replace(match, unitary=match.unitary.inverse(), before=0.0, after=-match.before)
        return match and replace(
            match, unitary=self.frame_after.times(match.unitary).times(self.frame_before.inverse())
        )


def _sign_through(unitary: Quaternion, before: Quaternion, after: Quaternion) -> float | None:
    """None unless the exact run turns the one frame's Z into the other's, or into minus that."""
    turn = after.inverse().times(unitary).times(before)
    if math.hypot(turn.x, turn.y) < PRODUCT_DISTANCE:
        return 1.0
    return -1.0 if math.hypot(turn.w, turn.z) < PRODUCT_DISTANCE else None


def find_chains(circuit: RunCircuit, short: Mapping[Run, ShortMatch], fallbacks: Container[Run] = ()) -> list[Chain]:
    """Each inexact run is in one, but for those that a short sequence or a fallback will replace."""

    def is_open(run: Run) -> bool:
        return run.gates is None and run not in short and run not in fallbacks

    chains: dict[Run, Chain] = {run: Chain([run], []) for run in circuit.firsts if is_open(run)}
    reaching: dict[Run, tuple[Chain, Link]] = {}  # the exact runs that a chain's residual rotation gets to
    for separator in circuit.separators:
        for side, (before, after) in enumerate(zip(separator.before, separator.after, strict=True)):
            arriving = None
            if separator.is_cx and is_open(before):
                arriving = chains[before], Link(_FRAMES[side], _FRAMES[side], 1.0)
            elif separator.is_cx and before in reaching:
                chain, link = reaching[before]
                unitary = short[before].unitary if before in short else Quaternion.of(before.matrix)
                if sign := _sign_through(unitary, link.entering, _FRAMES[side]):
                    arriving = chain, Link(link.leaving, _FRAMES[side], link.sign * sign)
            if is_open(after) and arriving:
                chains[after] = arriving[0]
                chains[after].runs.append(after)
                chains[after].links.append(arriving[1])
            elif is_open(after):
                chains[after] = Chain([after], [])
            elif arriving:
                reaching[after] = arriving
    for earlier, later, link in links_in_any_frame(circuit, is_open):
        first, second = chains[earlier], chains[later]
        if first.runs[-1] is earlier and second.runs[0] is later:
            first.runs += second.runs
            first.links += [link, *second.links]
            chains.update(dict.fromkeys(second.runs, first))
    return [chain for run, chain in chains.items() if chain.runs[0] is run]


def _two_sided_gain(partial: PartialMatch, prices: Prices) -> float:
    framed = partial.framed()
    tilt = 2 * math.atan2(math.hypot(framed.x, framed.y), math.hypot(framed.w, framed.z))
    is_exact = abs(math.remainder(tilt, math.pi / 4)) < prices.share * partial.share
    return prices.generic - (1 if is_exact else prices.two_sided)


def choose_partial_matches(
    chain: Chain, prices: Prices, repeated: Container[Run] = ()
) -> tuple[list[PartialMatch], float]:
    """Ordered so that each run absorbs its residuals before it is matched. Also gives the T gates that they save.

    A run that absorbs a residual and passes one on is a new unitary each time. So the ``repeated`` runs do not, and
    nor does any where matches on one side are slow. Every link can still carry one, at a T gate or two more a run.
    """
    if not chain.links:
        return [], 0.0
    distance = prices.share * PartialMatch(chain, 0, leaves_before=False, leaves_after=True).share
    one_sided = prices.generic - prices.one_sided if distance >= FINEST_ONE_SIDED else -math.inf
    gains = {_Flow.NONE: 0.0}  # the most so far, by the flow on the next link
    choices: list[dict[_Flow, _Flow]] = []
    for place, run in enumerate(chain.runs):
        passing_on = one_sided if distance >= FINEST_QUICK_ONE_SIDED and run not in repeated else -math.inf
        is_inner = 0 < place < len(chain.links)
        two_sided = _two_sided_gain(PartialMatch(chain, place, True, True), prices) if is_inner else -math.inf
        # By the flow after the run, and then the flow before it.
        own_gains = {
            _Flow.NONE: {_Flow.NONE: 0.0, _Flow.BACK: one_sided, _Flow.FORWARD: 0.0},
            _Flow.BACK: {_Flow.NONE: 0.0, _Flow.BACK: passing_on, _Flow.FORWARD: 0.0},
            _Flow.FORWARD: {_Flow.NONE: one_sided, _Flow.BACK: two_sided, _Flow.FORWARD: passing_on},
        }
        options = {
            after: {before: gain + own[before] for before, gain in gains.items()} for after, own in own_gains.items()
        }
        choices.append({after: max(each, key=each.__getitem__) for after, each in options.items()})
        gains = {after: max(each.values()) for after, each in options.items()}
    partial_matches, after = [], _Flow.NONE
    for place in reversed(range(len(chain.runs))):
        before = choices[place][after]
        partial_matches.append(
            PartialMatch(chain, place, leaves_before=before is _Flow.BACK, leaves_after=after is _Flow.FORWARD)
        )
        after = before
    forward = [partial for partial in reversed(partial_matches) if partial.leaves_after]
    return forward + [
        partial for partial in partial_matches if partial.leaves_before and not partial.leaves_after
    ], gains[_Flow.NONE]


class Residual(NamedTuple):
    """A rotation that a run takes on, about the axis that the frame turns Z into."""

    run: Run
    is_after: bool
    frame: Quaternion
    angle: float


def residuals_of(partial: PartialMatch, match: Match) -> Iterator[Residual]:
    """They come in pairs that cancel: one for a neighbour, and one for the run itself."""
    runs, links, place = partial.chain.runs, partial.chain.links, partial.place
    if partial.leaves_after:
        yield Residual(runs[place + 1], False, links[place].entering, links[place].sign * match.after)
        yield Residual(partial.run, True, links[place].leaving, -match.after)
    if partial.leaves_before:
        yield Residual(runs[place - 1], True, links[place - 1].leaving, links[place - 1].sign * match.before)
        yield Residual(partial.run, False, links[place - 1].entering, -match.before)


def pass_on_residuals(partial: PartialMatch, match: Match) -> None:
    """Moves the residual rotations from the run's matrix to its neighbours'. The match is near what remains."""
    for run, is_after, frame, angle in residuals_of(partial, match):
        turn = frame.times(Quaternion.about(2, angle)).times(frame.inverse()).matrix()
        run.matrix = turn @ run.matrix if is_after else run.matrix @ turn
