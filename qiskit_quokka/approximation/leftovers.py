"""Lets runs hand rotations to their neighbours (after Kliuchnikov and others, arXiv:2203.10064).

A run has three degrees of freedom, and each costs L T gates. Matching it only up to a rotation on either side costs L
in all. Those left-over rotations pass through a CX, as Z on its control and X on its target, and through exact runs
that keep their axis in line. The next inexact run then takes them at no cost. Runs that are linked like that make a
chain, and along a chain every other run can be a giver, so they average 2L.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from ..model.core import CORE
from ..model.linalg import Matrix
from ..model.quaternions import IDENTITY, Quaternion
from .magnitude import match_up_to_z
from .prices import Prices, ShortWord
from .runs import Run, RunCircuit

_FRAMES = (IDENTITY, Quaternion.of(CORE.by_key["h"].matrix))
"""They turn Z into the axis that passes a control, and a target."""
_ROUNDING = 1e-14
GIVER_SHARE = 1 / 3
"""A run's best share of the error is in proportion to its degrees of freedom."""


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


@dataclass(frozen=True)
class Giver:
    chain: Chain
    place: int


def _sign_through(unitary: Quaternion, before: Quaternion, after: Quaternion) -> float | None:
    """None unless the exact run turns the one frame's Z into the other's, or into minus that."""
    turn = after.inverse().times(unitary).times(before)
    if math.hypot(turn.x, turn.y) < _ROUNDING:
        return 1.0
    return -1.0 if math.hypot(turn.w, turn.z) < _ROUNDING else None


def find_chains(circuit: RunCircuit, short: Mapping[Run, ShortWord]) -> list[Chain]:
    """Each inexact run is in one, but for those that a short word will replace."""

    def is_open(run: Run) -> bool:
        return run.steps is None and run not in short

    chains: dict[Run, Chain] = {run: Chain([run], []) for run in circuit.firsts if is_open(run)}
    reaching: dict[Run, tuple[Chain, Link]] = {}  # the exact runs that a chain's left-over gets to
    for joint in circuit.joints:
        for side, (before, after) in enumerate(zip(joint.before, joint.after, strict=True)):
            arriving = None
            if joint.is_cx and is_open(before):
                arriving = chains[before], Link(_FRAMES[side], _FRAMES[side], 1.0)
            elif joint.is_cx and before in reaching:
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


def _framed(giver: Giver) -> Quaternion:
    """The run, with Z for the axes of its links."""
    links, run = giver.chain.links, giver.chain.runs[giver.place]
    return links[giver.place].leaving.inverse().times(Quaternion.of(run.matrix)).times(links[giver.place - 1].entering)


def _gain_of(giver: Giver, prices: Prices) -> float:
    framed = _framed(giver)
    tilt = 2 * math.atan2(math.hypot(framed.x, framed.y), math.hypot(framed.w, framed.z))
    is_exact = abs(math.remainder(tilt, math.pi / 4)) < prices.share * GIVER_SHARE
    return prices.generic - (1 if is_exact else prices.per_angle + 2)


def choose_givers(chain: Chain, prices: Prices) -> tuple[list[Giver], float]:
    """No two in a row, and none at an end. Also gives the T gates that they save."""
    best: list[tuple[float, int | None]] = [(0.0, None), (0.0, None)]  # for the first so many runs: a gain and the last
    previous: dict[int, int | None] = {}
    for place in range(1, len(chain.runs) - 1):
        gain, previous[place] = best[-2][0] + _gain_of(Giver(chain, place), prices), best[-2][1]
        best.append((gain, place) if gain > best[-1][0] + 1e-6 else best[-1])
    givers, (gain, last) = [], best[-1]
    while last is not None:
        givers.append(Giver(chain, last))
        last = previous[last]
    return givers[::-1], gain


def _turn(frame: Quaternion, angle: float) -> Matrix:
    return frame.times(Quaternion.about(2, angle)).times(frame.inverse()).matrix()


def give(giver: Giver, distance: float) -> Quaternion:
    """Moves the left-overs from the run's matrix to its neighbours'. Gives a Clifford+T unitary near what remains."""
    earlier, run, later = giver.chain.runs[giver.place - 1 : giver.place + 2]
    back, forth = giver.chain.links[giver.place - 1 : giver.place + 1]
    match = match_up_to_z(_framed(giver), distance)
    earlier.matrix = _turn(back.leaving, back.sign * match.before) @ earlier.matrix
    run.matrix = _turn(forth.leaving, -match.after) @ run.matrix @ _turn(back.entering, -match.before)
    later.matrix = later.matrix @ _turn(forth.entering, forth.sign * match.after)
    return forth.leaving.times(match.word).times(back.entering.inverse())
