"""Chooses the size of a phase gradient's register, and which phases are added into it, by their price in T gates."""

from collections.abc import Sequence
from typing import NamedTuple

from ..ir.circuit import Wires
from ..library.phase_gradient import Bit, Gradient, angle_of_level, level_of
from .approximation.prices import Prices
from .settings import LoweringSettings

_ANGLES_PER_ROTATION = 1.4
"""The price of a QFT's rotation, which shares residuals with its neighbours. From 1.2 at 5 qubits to 1.5 at 8."""
_FEWEST_SIZES = 3
"""Of the angles in some stage. Equal angles are cheaper by their Hamming weight."""
_T_GATES_PER_LAYER = 4
"""In a chain of additions, as measured on QFTs of 12 and 24 qubits."""


class Route(NamedTuple):
    """How a stage's inexact phases are made."""

    additions: list[list[Bit]]
    rotations: dict[int, float]


class Plan(NamedTuple):
    gradient: Gradient
    routes: list[Route]
    t_count: float


def cheapest_plan(
    stages: Sequence[dict[int, float]], free: Wires, other_rotations: int, layers: int, settings: LoweringSettings
) -> Plan | None:
    """None if rotations are cheaper. The stages hold angles in radians, and ``layers`` is their gates' depth."""
    budget, phases = settings.budget, [angle for stage in stages for angle in stage.values()]
    if all(len(set(map(abs, stage.values()))) < _FEWEST_SIZES for stage in stages):
        return None
    share = budget.limit if budget.is_per_rotation else budget.remaining / (len(phases) + other_rotations)
    prices = Prices(share, not budget.is_per_rotation, is_clifford_t=True, has_fallback=settings.feed_forward)
    in_stage = min(prices.axial, _ANGLES_PER_ROTATION * prices.per_angle)

    def price_of(rotations: Sequence[float]) -> float:
        return in_stage * sum(abs(angle) / 2 > share for angle in rotations)

    plans = []
    for size in range(1, min(len(free), max(map(level_of, phases)) + 1, level_of(share)) + 1):
        gradient = Gradient(free[:size], free[size:], settings.feed_forward)
        routes = [_route(stage, gradient, in_stage) for stage in stages]
        t_count = 2 * size * prices.axial + price_of([angle for route in routes for angle in route.rotations.values()])
        t_count += sum(gradient.t_count(bits) for route in routes for bits in route.additions)
        plans.append(Plan(gradient, routes, t_count))
    best = min(plans, key=lambda plan: plan.t_count, default=None)
    if best is None or best.t_count >= price_of(phases):
        return None
    # All additions wait for the one register, where rotations on other qubits run side by side.
    is_deeper = best.t_count / _T_GATES_PER_LAYER > layers * prices.per_angle
    return None if settings.objective == "t_depth" and is_deeper else best


def _route(phases: dict[int, float], gradient: Gradient, rotation_price: float) -> Route:
    """Takes out the addition that saves most, for as long as one saves anything."""
    levels: list[list[Bit]] = [[] for _ in gradient.register]
    for wire, angle in phases.items():
        if (level := level_of(angle)) < len(levels) and abs(angle) == angle_of_level(level):
            levels[level].append(Bit(wire, level, angle < 0))

    def saving(bits: list[Bit]) -> float:
        return rotation_price * len(bits) - gradient.t_count(bits)

    route = Route([], dict(phases))
    while any(levels):
        additions = (
            [bits[0] for bits in levels[:level] if bits] + finest[:2] for level, finest in enumerate(levels) if finest
        )
        if saving(best := max(additions, key=saving)) <= 0:
            break
        route.additions.append(best)
        for bit in best:
            levels[bit.level].remove(bit)
            del route.rotations[bit.wire]
    return route
