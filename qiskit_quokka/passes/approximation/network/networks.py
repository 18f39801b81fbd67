"""The ways to write a list of rotations as a network, and the choice among them by estimated cost."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ....ir.circuit import Circuit
from ....ir.cost import Cost
from ....ir.operations import Operation
from ....library.workspace import LAYERS_PER_T, Workspace
from ...stages import Part
from ..prices import Prices
from .blocks import cost_of_block
from .emission import circuit_of, parts_of
from .grouping import equal_angle_groups, merged
from .listing import Region, Rotation
from .scheduling import Dependencies, Node, schedule, share_frames
from .units import Block, Layer

_WINDOW = 6000
"""The most rotations that are ordered together. Time and memory grow as its square."""
_MOST_ESTIMATED = 700


class Style(NamedTuple):
    most_share: float
    """Equal angles become a block if that costs at most this share of their separate prices. Fusion costs 0.6."""
    slack: float
    """See ``schedule``."""


STYLES = [Style(share, slack) for share in (0.0, 0.6, 0.95) for slack in (0, 3, math.inf)]


@dataclass(frozen=True)
class Networks:
    regions: Sequence[Region]
    prices: Prices
    workspace: Workspace

    def circuit(self, style: Style) -> Circuit:
        operations: list[Operation] = []
        phase = 0.0
        for region in self.regions:
            for layers in self._layers(region, style):
                network = circuit_of(layers, self.workspace, self.prices.axial)
                operations += network.operations
                phase += network.phase
            operations += [*region.cliffords.operations, *region.fences]
            phase += region.cliffords.phase
        return Circuit(operations, phase)

    def parts(self, style: Style) -> Iterator[Part]:
        """Of the same circuit, each with the rotations that it stands for."""
        for region in self.regions:
            for layers in self._layers(region, style):
                yield from parts_of(layers, self.workspace, self.prices.axial)
            yield from (*region.cliffords.operations, *region.fences)

    def _layers(self, region: Region, style: Style) -> Iterator[list[Layer]]:
        """For each window."""
        for window in _windows(region.rotations):
            layers = schedule(Dependencies(self._nodes(window, style.most_share)), style.slack)
            share_frames(layers)
            yield layers

    def estimates(self) -> dict[Style, Cost]:
        """For the first rotations, with no gate written. A style that is the same as an earlier one is left out."""
        windows, left = [], _MOST_ESTIMATED
        for region in self.regions:
            windows.append(merged(region.rotations[:left]))
            if (left := left - len(region.rotations)) <= 0:
                break
        found: dict[Style, Cost] = {}
        sizes: set[int] = set()
        for share in dict.fromkeys(style.most_share for style in STYLES):
            nodes = [self._nodes(window, share) for window in windows]
            if (size := sum(map(len, nodes))) in sizes:
                continue
            sizes.add(size)
            graphs = list(map(Dependencies, nodes))
            for style in (each for each in STYLES if each.most_share == share):
                found[style] = self._estimate([layer for graph in graphs for layer in schedule(graph, style.slack)])
        return found

    def _nodes(self, rotations: list[Rotation], most_share: float) -> list[Node]:
        nodes: list[Node] = []
        for group in equal_angle_groups(rotations) if most_share else [[each] for each in rotations]:
            block = Block(group)
            is_controlled = block.controls is not None
            price = self._of_block(block).t_count + is_controlled * self.prices.axial if len(group) > 2 else math.inf
            if price > most_share * len(group) * self.prices.axial:
                nodes += group
            else:
                nodes += [block, block.uncontrolled] if is_controlled else [block]
        return nodes

    def _of_block(self, block: Block) -> Cost:
        return cost_of_block(block, self.workspace, self.prices.axial)

    def _estimate(self, layers: list[Layer]) -> Cost:
        """As if each layer waited for the last."""
        prices = self.prices
        depth, t_count = 0.0, -share_frames(layers) * (prices.generic - prices.one_sided)
        for layer in layers:
            if isinstance(layer, Block):
                cost = self._of_block(layer)
                depth, t_count = depth + cost.depth, t_count + cost.t_count
            elif inexact := [unit for unit in layer if not unit.rotations[0].is_exact]:
                t_gates = [prices.axial if len(unit.rotations) == 1 else prices.generic for unit in inexact]
                depth, t_count = depth + max(t_gates) * LAYERS_PER_T, t_count + sum(t_gates)
        return Cost(round(depth), round(t_count))


def _windows(rotations: list[Rotation]) -> Iterator[list[Rotation]]:
    count = math.ceil(len(rotations) / _WINDOW)
    for number in range(count):
        yield merged(rotations[len(rotations) * number // count : len(rotations) * (number + 1) // count])
