"""Tries several ways to leave few inexact runs in a word, and keeps the one whose price is least."""

from dataclasses import dataclass

from ...ir.circuit import Circuit
from ...limits import Deadline
from .inexact import Inexact
from .pair_blocks import rebuild_pairs
from .phase_merging import merge_phases
from .prices import Prices, ShortWord
from .residuals import Giver, choose_givers, find_chains
from .runs import Run, RunCircuit

_OUTER_WEIGHTS = (1.0, 0.0)


@dataclass(frozen=True)
class Form:
    """A circuit, and how each of its inexact runs is to get its word."""

    circuit: RunCircuit
    short: dict[Run, ShortWord]
    givers: list[Giver]
    searched: list[Run]
    price: float


def _planned(circuit: RunCircuit, prices: Prices) -> Form:
    short = {run: word for run in circuit.runs() if run.steps is None and (word := prices.short_word_for(run.matrix))}
    chains = find_chains(circuit, short)
    givers, price = [], sum(map(prices.of_run, circuit.runs()))
    for chain in chains if prices.is_clifford_t else ():
        chosen, gain = choose_givers(chain, prices)
        givers += chosen
        price -= gain
    giving = {giver.run for giver in givers}
    return Form(circuit, short, givers, [run for chain in chains for run in chain.runs if run not in giving], price)


def cheapest_form(word: Circuit, inexact: Inexact, prices: Prices, deadline: Deadline) -> Form:
    """The word holds core gates and rotations."""
    starts = [word, merge_phases(word, inexact)]
    circuits = [RunCircuit.of(start, inexact) for start in starts]
    for start in starts:
        for outer_weight in _OUTER_WEIGHTS:
            if not deadline.passed and rebuild_pairs(circuit := RunCircuit.of(start, inexact), prices, outer_weight):
                merged = merge_phases(circuit.to_word(inexact), inexact)
                circuits += [circuit, RunCircuit.of(merged, inexact, circuit.lost)]
    return min((_planned(circuit, prices) for circuit in circuits), key=lambda form: form.price)
