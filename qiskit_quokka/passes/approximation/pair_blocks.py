"""Gathers the blocks of CX and runs on one pair of wires, and rebuilds each whose seven runs cost less than it does."""

from collections.abc import Iterator
from itertools import pairwise

from ...construction.weyl import Layer, as_layers, product_of
from ...ir.core import CORE
from .prices import Prices
from .runs import Joint, Run, RunCircuit

_H = CORE.by_key["h"].matrix
_NEGLIGIBLE = 1e-2  # of a share


def _blocks(circuit: RunCircuit) -> Iterator[list[Joint]]:
    """Of two CX or more."""
    blocks: list[list[Joint]] = []
    ending_in: dict[Run, list[Joint]] = {}
    for joint in circuit.joints:
        if not joint.is_cx:
            continue
        first, second = (ending_in.get(run) for run in joint.before)
        block = first if first is not None and first is second else []
        if not block:
            blocks.append(block)
        block.append(joint)
        ending_in.update(dict.fromkeys(joint.after, block))
    return (block for block in blocks if len(block) > 1)


def _in_order(runs: list[Run], wires: tuple[int, ...]) -> list[Run]:
    return runs if runs[0].wire == wires[0] else runs[::-1]


def _layers_of(block: list[Joint]) -> list[Layer]:
    """With its outer runs, and every CX turned the way of the first."""
    wires = block[0].step.wires
    control, target = block[0].before
    layers = [(control.matrix, target.matrix)]
    for joint in block:
        control, target = _in_order(joint.after, wires)
        if joint.step.wires == wires:
            layers.append((control.matrix, target.matrix))
        else:
            layers[-1] = (_H @ layers[-1][0], _H @ layers[-1][1])
            layers.append((control.matrix @ _H, target.matrix @ _H))
    return layers


def _rebuilt(block: list[Joint], layers: list[Layer]) -> list[Joint]:
    """The outer runs stay the same objects, since other joints hold them too."""
    step = block[0].step
    inner = [[Run(wire) for wire in step.wires] for _ in layers[2:]]
    runs = [block[0].before, *inner, _in_order(block[-1].after, step.wires)]
    for pair, layer in zip(runs, layers, strict=True):
        for run, matrix in zip(pair, layer, strict=True):
            run.matrix, run.steps = matrix, None
    return [Joint(step, before, after) for before, after in pairwise(runs)]


def rebuild_pairs(circuit: RunCircuit, prices: Prices, outer_weight: float) -> int:
    """Gives the number of blocks rebuilt. The outer runs are shared with other blocks, so they may count for less."""
    replaced: dict[Joint, list[Joint]] = {}
    count = 0
    for block in _blocks(circuit):
        inner = [run for joint in block[:-1] for run in joint.after]
        if all(run.steps is not None for run in inner):
            continue
        new = as_layers(product_of(_layers_of(block)))
        layers = new.layers
        if len(layers) == 1:
            # Two CX that cancel keep the runs on either side apart; merging phases removes them.
            nothing = (Run(0).matrix, Run(1).matrix)
            layers = [layers[0], nothing, nothing]
        old_price = sum(map(prices.of_run, inner))
        old_price += outer_weight * sum(map(prices.of_run, block[0].before + block[-1].after))
        new_price = sum(prices.of_matrix(matrix) for layer in layers[1:-1] for matrix in layer)
        new_price += outer_weight * sum(map(prices.of_matrix, layers[0] + layers[-1]))
        if new_price < old_price - 1 and new.distance < _NEGLIGIBLE * prices.share:
            replaced |= {joint: [] for joint in block} | {block[0]: _rebuilt(block, layers)}
            circuit.phase += new.phase
            circuit.lost += new.distance
            count += 1
    circuit.joints = [new for joint in circuit.joints for new in replaced.get(joint, [joint])]
    return count
