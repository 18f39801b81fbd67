"""Gathers the blocks of CX and runs on one pair of wires, and rebuilds each whose seven runs cost less than it does."""

from collections.abc import Iterator
from itertools import pairwise

from ...construction.weyl import Layer, as_layers, product_of
from ...ir.core import CORE
from .prices import Prices
from .runs import Run, RunCircuit, Separator

_H = CORE.by_key["h"].matrix
_NEGLIGIBLE = 1e-2  # of a share


def _blocks(circuit: RunCircuit) -> Iterator[list[Separator]]:
    """Of two CX or more."""
    blocks: list[list[Separator]] = []
    ending_in: dict[Run, list[Separator]] = {}
    for separator in circuit.separators:
        if not separator.is_cx:
            continue
        first, second = (ending_in.get(run) for run in separator.before)
        block = first if first is not None and first is second else []
        if not block:
            blocks.append(block)
        block.append(separator)
        ending_in.update(dict.fromkeys(separator.after, block))
    return (block for block in blocks if len(block) > 1)


def _in_order(runs: list[Run], wires: tuple[int, ...]) -> list[Run]:
    return runs if runs[0].wire == wires[0] else runs[::-1]


def _layers_of(block: list[Separator]) -> list[Layer]:
    """With its outer runs, and every CX turned the way of the first."""
    wires = block[0].operation.wires
    control, target = block[0].before
    layers = [(control.matrix, target.matrix)]
    for separator in block:
        control, target = _in_order(separator.after, wires)
        if separator.operation.wires == wires:
            layers.append((control.matrix, target.matrix))
        else:
            layers[-1] = (_H @ layers[-1][0], _H @ layers[-1][1])
            layers.append((control.matrix @ _H, target.matrix @ _H))
    return layers


def _rebuilt(block: list[Separator], layers: list[Layer]) -> list[Separator]:
    """The outer runs stay the same objects, since other separators hold them too."""
    operation = block[0].operation
    inner = [[Run(wire) for wire in operation.wires] for _ in layers[2:]]
    runs = [block[0].before, *inner, _in_order(block[-1].after, operation.wires)]
    for pair, layer in zip(runs, layers, strict=True):
        for run, matrix in zip(pair, layer, strict=True):
            run.matrix, run.gates = matrix, None
    return [Separator(operation, before, after) for before, after in pairwise(runs)]


def rebuild_pairs(circuit: RunCircuit, prices: Prices, outer_weight: float) -> int:
    """Gives the number of blocks rebuilt. The outer runs are shared with other blocks, so they may count for less."""
    replaced: dict[Separator, list[Separator]] = {}
    count = 0
    for block in _blocks(circuit):
        inner = [run for separator in block[:-1] for run in separator.after]
        if all(run.gates is not None for run in inner):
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
            replaced |= {separator: [] for separator in block} | {block[0]: _rebuilt(block, layers)}
            circuit.phase += new.phase
            circuit.rounding.spend(new.distance)
            count += 1
    circuit.separators = [new for separator in circuit.separators for new in replaced.get(separator, [separator])]
    return count
