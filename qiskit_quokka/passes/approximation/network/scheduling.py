"""Orders rotations into layers, and fuses neighbours that anticommute into one unitary (NCF, arXiv:2510.13573).

A rotation is ready once all earlier ones that it does not commute with are placed. One whose only missing predecessor
is ready can fuse with that. Placing a rotation alone forfeits this, and waiting costs depth, so ``slack`` trades them.
"""

from collections.abc import Iterator, Sequence

from .grouping import anticommuting_masks
from .listing import Rotation
from .units import Block, Layer, Span, Unit

Node = Rotation | Block


class Dependencies:
    """Without the edges that others imply."""

    def __init__(self, nodes: Sequence[Node]) -> None:
        self.nodes = nodes
        members = [node.rotations if isinstance(node, Block) else [node] for node in nodes]
        owners = [place for place, rotations in enumerate(members) for _ in rotations]
        masks = anticommuting_masks([each.axis for rotations in members for each in rotations])
        self.earlier: list[list[int]] = []
        self.later: list[list[int]] = [[] for _ in nodes]
        ancestors: list[int] = []  # as masks of rotations, each with its own
        start = 0
        for place, rotations in enumerate(members):
            blocking, reached, direct = 0, 0, []
            for mask in masks[start : start + len(rotations)]:
                blocking |= mask
            blocking &= (1 << start) - 1
            while blocking:
                direct.append(owners[blocking.bit_length() - 1])
                self.later[direct[-1]].append(place)
                reached |= ancestors[direct[-1]]
                blocking &= ~reached
            self.earlier.append(direct)
            ancestors.append(reached | ((1 << len(rotations)) - 1) << start)
            start += len(rotations)
        self.heights = [0] * len(nodes)
        for place in reversed(range(len(nodes))):
            self.heights[place] = 1 + max((self.heights[each] for each in self.later[place]), default=0)
        self.is_fusible = [isinstance(node, Rotation) and not node.is_exact for node in nodes]


class _Scheduler:
    def __init__(self, graph: Dependencies, slack: float) -> None:
        self._graph, self._slack = graph, slack
        self._missing = list(map(len, graph.earlier))
        self._ready = {place for place, count in enumerate(self._missing) if not count}
        self._is_placed = [False] * len(graph.nodes)

    def _rotation(self, place: int) -> Rotation:
        node = self._graph.nodes[place]
        assert isinstance(node, Rotation)
        return node

    def _place(self, place: int) -> None:
        self._ready.discard(place)
        self._is_placed[place] = True
        for each in self._graph.later[place]:
            self._missing[each] -= 1
            if not self._missing[each]:
                self._ready.add(each)

    def layers(self) -> Iterator[Layer]:
        graph = self._graph
        while self._ready:
            ready = sorted(self._ready, key=lambda place: (-graph.heights[place], place))
            if blocks := [(place, node) for place in ready if isinstance(node := graph.nodes[place], Block)]:
                for place, block in blocks:
                    self._place(place)
                    yield block
                continue
            span = Span()
            if exact := [place for place in ready if not graph.is_fusible[place]]:
                yield [self._lone(place) for place in exact if span.add(self._rotation(place).axis)]
                continue
            pairs = [(place, partner) for place in ready if (partner := self._partner(place)) is not None]
            # A pair is independent of all that commutes with both of its strings.
            layer = [self._fused(*pair) for pair in pairs]
            layer += self._lone_ones(
                [place for place in ready if not self._is_placed[place]], graph.heights[ready[0]], span
            )
            yield layer or self._unblocking(ready, span)

    def _partner(self, place: int) -> int | None:
        graph = self._graph
        partners = [each for each in graph.later[place] if self._missing[each] == 1 and graph.is_fusible[each]]
        return max(partners, key=graph.heights.__getitem__, default=None)

    def _lone(self, place: int) -> Unit:
        self._place(place)
        return Unit([self._rotation(place)])

    def _fused(self, first: int, last: int) -> Unit:
        """With as many more rotations in their frame as follow at once."""
        unit = self._lone(first)
        unit.partner = self._rotation(last).axis
        axes, nodes = unit.axes, self._graph.nodes
        following: int | None = last
        while following is not None:
            self._place(following)
            unit.rotations.append(self._rotation(following))
            ready = (each for each in self._graph.later[following] if not self._missing[each])
            following = next(
                (each for each in ready if isinstance(node := nodes[each], Rotation) and node.axis in axes), None
            )
        return unit

    def _lone_ones(self, ready: Sequence[int], top: int, span: Span) -> Iterator[Unit]:
        """Those near the longest chain, but for the ones that can fuse in the next layer."""
        graph = self._graph
        for place in ready:
            if top - graph.heights[place] >= self._slack:
                return
            partner = self._partner(place)
            can_wait = partner is not None and graph.heights[partner] + 1 >= min(graph.heights[place], top - 1)
            if not can_wait and span.add(self._rotation(place).axis):
                yield self._lone(place)

    def _unblocking(self, ready: Sequence[int], span: Span) -> list[Unit]:
        """The fewest rotations after which a pair can fuse, or else all."""
        graph = self._graph
        waiting = {each for place in ready for each in graph.later[place] if graph.is_fusible[each]}
        for nearest in sorted(waiting, key=lambda place: (self._missing[place], -graph.heights[place], place)):
            missing = [each for each in graph.earlier[nearest] if not self._is_placed[each]]
            if self._ready.issuperset(missing):
                ready = sorted(missing, key=lambda place: len(graph.later[place]), reverse=True)[:-1]
                break
        else:
            ready = [place for place in ready if graph.later[place]][:1] or ready
        return [self._lone(place) for place in ready if span.add(self._rotation(place).axis)]


def schedule(graph: Dependencies, slack: float) -> list[Layer]:
    """A rotation is placed alone if its chain is within ``slack`` of the longest. With 0, only if nothing can fuse."""
    return list(_Scheduler(graph, slack).layers())


def share_frames(layers: Sequence[Layer]) -> int:
    """Gives lone rotations a string of a unit in the next or the last layer, about which a residual rotation can pass.

    Returns their number.
    """
    count = 0
    for number, layer in enumerate(layers):
        if isinstance(layer, Block):
            continue
        lone = [unit for unit in layer if unit.partner is None and not unit.rotations[0].is_exact]
        for others in (layers[place] for place in (number + 1, number - 1) if lone and 0 <= place < len(layers)):
            strings = [axis for unit in layer for axis in unit.frame]
            offered = [] if isinstance(others, Block) else [unit for unit in others if len(unit.rotations) > 1]
            masks = iter(
                anticommuting_masks(strings + [axis for unit in offered for axis in unit.axes])[len(strings) :]
            )
            owners = {1 << strings.index(unit.frame[0]): unit for unit in lone if unit.partner is None}
            chosen: list[Unit] = []
            for neighbour in offered:
                fitting = [(axis, next(masks) % 2 ** len(strings)) for axis in neighbour.axes]
                # The neighbours' strings commute with each other, so those that are chosen here do too.
                if found := min(
                    ((axis, mask) for axis, mask in fitting if mask in owners),
                    key=lambda each: each[0].weight,
                    default=None,
                ):
                    chosen.append(owners.pop(found[1]))
                    chosen[-1].partner = found[0]
            count += len(chosen)
    return count
