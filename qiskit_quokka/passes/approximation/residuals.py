"""Matches runs up to residual rotations, which their neighbours absorb (Kliuchnikov and others, arXiv:2203.10064).

A run has three degrees of freedom, and each costs L T gates. Matching it only up to a rotation on one side saves one of
them, and on both sides two. Those residual rotations pass through a CX, as Z on its control and X on its target, and
through exact runs that keep their axis in line. The next inexact run then takes them at no cost. Runs that are linked
like that make a chain, and each link that carries one saves L.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto

from ...algebra.linalg import Matrix
from ...algebra.quaternions import IDENTITY, Quaternion
from ...algebra.tolerances import PRODUCT_DISTANCE
from ...construction.rotations.magnitude import Match, match_up_to_z
from ...construction.rotations.one_sided import FINEST_ONE_SIDED, match_up_to_z_before
from ...ir.core import CORE
from .prices import Prices, ShortMatch
from .runs import Run, RunCircuit

_FRAMES = (IDENTITY, Quaternion.of(CORE.by_key["h"].matrix))
"""They turn Z into the axis that passes a control, and a target."""


@dataclass(frozen=True)
class Link:
    """Z, in the frame ``leaving`` after one run, is ``sign`` times Z in the frame ``entering`` before the next."""

    leaving: Quaternion
    entering: Quaternion
    sign: float


@dataclass
class Chain:
    runs: list[Run]
    links: list[Link]
    """From each run to the next."""


class _Flow(Enum):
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
    def frames(self) -> tuple[Quaternion, Quaternion]:
        """Before and after the run. They turn Z into the axes of its links."""
        before = self.chain.links[self.place - 1].entering if self.leaves_before else IDENTITY
        return before, self.chain.links[self.place].leaving if self.leaves_after else IDENTITY

    def framed(self) -> Quaternion:
        before, after = self.frames
        return after.inverse().times(Quaternion.of(self.run.matrix)).times(before)


def _sign_through(unitary: Quaternion, before: Quaternion, after: Quaternion) -> float | None:
    """None unless the exact run turns the one frame's Z into the other's, or into minus that."""
    turn = after.inverse().times(unitary).times(before)
    if math.hypot(turn.x, turn.y) < PRODUCT_DISTANCE:
        return 1.0
    return -1.0 if math.hypot(turn.w, turn.z) < PRODUCT_DISTANCE else None


def find_chains(circuit: RunCircuit, short: Mapping[Run, ShortMatch]) -> list[Chain]:
    """Each inexact run is in one, but for those that a short sequence will replace."""

    def is_open(run: Run) -> bool:
        return run.gates is None and run not in short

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
    return [chain for run, chain in chains.items() if chain.runs[0] is run]


def _gain_of(partial: PartialMatch, prices: Prices) -> float:
    if not partial.leaves_before and not partial.leaves_after:
        return 0.0
    if partial.leaves_before != partial.leaves_after:
        return prices.generic - prices.one_sided if prices.share * partial.share >= FINEST_ONE_SIDED else -math.inf
    framed = partial.framed()
    tilt = 2 * math.atan2(math.hypot(framed.x, framed.y), math.hypot(framed.w, framed.z))
    is_exact = abs(math.remainder(tilt, math.pi / 4)) < prices.share * partial.share
    return prices.generic - (1 if is_exact else prices.two_sided)


def choose_partial_matches(chain: Chain, prices: Prices) -> tuple[list[PartialMatch], float]:
    """Ordered so that each run absorbs its residuals before it is matched. Also gives the T gates that they save."""
    gains = {_Flow.NONE: 0.0}  # the most so far, by the flow on the next link
    choices: list[dict[_Flow, _Flow]] = []
    for place in range(len(chain.runs)):
        options = {
            after: {
                before: gain
                + _gain_of(PartialMatch(chain, place, before is _Flow.BACK, after is _Flow.FORWARD), prices)
                for before, gain in gains.items()
            }
            for after in (_Flow if place < len(chain.links) else [_Flow.NONE])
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


def _turn(frame: Quaternion, angle: float) -> Matrix:
    return frame.times(Quaternion.about(2, angle)).times(frame.inverse()).matrix()


def _match(partial: PartialMatch, distance: float) -> Match | None:
    if partial.leaves_before and partial.leaves_after:
        return match_up_to_z(partial.framed(), distance)
    if partial.leaves_before:
        return match_up_to_z_before(partial.framed(), distance)
    match = match_up_to_z_before(partial.framed().inverse(), distance)
    return match and replace(match, unitary=match.unitary.inverse(), before=0.0, after=-match.before)


def pass_on_residuals(partial: PartialMatch, distance: float) -> Match | None:
    """Moves the residual rotations from the run's matrix to its neighbours'. The match's unitary is near what remains.

    None if no match was found, and then nothing has moved.
    """
    match = _match(partial, distance)
    if match is None:
        return None
    runs, links, (before, after) = partial.chain.runs, partial.chain.links, partial.frames
    if partial.leaves_before:
        earlier, link = runs[partial.place - 1], links[partial.place - 1]
        earlier.matrix = _turn(link.leaving, link.sign * match.before) @ earlier.matrix
    if partial.leaves_after:
        later, link = runs[partial.place + 1], links[partial.place]
        later.matrix = later.matrix @ _turn(link.entering, link.sign * match.after)
    partial.run.matrix = _turn(after, -match.after) @ partial.run.matrix @ _turn(before, -match.before)
    return replace(match, unitary=after.times(match.unitary).times(before.inverse()))
