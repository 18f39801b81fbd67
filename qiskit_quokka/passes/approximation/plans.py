"""Tries several ways to leave few inexact runs in a circuit, and keeps the one whose price is least."""

from dataclasses import dataclass, replace

from ...ir.circuit import Circuit
from ...limits import Deadline
from .pair_blocks import rebuild_pairs
from .phase_merging import merge_phases
from .prices import Prices, ShortMatch
from .residuals import PartialMatch, choose_partial_matches, find_chains
from .runs import Run, RunCircuit

_OUTER_WEIGHTS = (1.0, 0.0)


@dataclass(frozen=True)
class Plan:
    """A circuit, and how each of its inexact runs is to get its gates."""

    circuit: RunCircuit
    short: dict[Run, ShortMatch]
    partial_matches: list[PartialMatch]
    searched: list[Run]
    price: float

    def at(self, prices: Prices) -> "Plan":
        """For the same circuit."""
        return _planned(self.circuit, prices)


def _planned(circuit: RunCircuit, prices: Prices) -> Plan:
    short = {
        run: sequence
        for run in circuit.runs()
        if run.gates is None and (sequence := prices.short_sequence_for(run.matrix))
    }
    chains = find_chains(circuit, short)
    partial_matches, price = [], sum(map(prices.of_run, circuit.runs()))
    for chain in chains if prices.is_clifford_t else ():
        chosen, gain = choose_partial_matches(chain, prices)
        partial_matches += chosen
        price -= gain
    matched = {partial.run for partial in partial_matches}
    return Plan(
        circuit, short, partial_matches, [run for chain in chains for run in chain.runs if run not in matched], price
    )


def cheapest_plan(circuit: Circuit, prices: Prices, deadline: Deadline) -> Plan:
    """The circuit holds core gates and rotations."""
    starts = [circuit, merge_phases(circuit)]
    choices = [RunCircuit.of(start) for start in starts]
    for start in starts:
        for outer_weight in _OUTER_WEIGHTS:
            if not deadline.passed and rebuild_pairs(rebuilt := RunCircuit.of(start), prices, outer_weight):
                merged = RunCircuit.of(merge_phases(rebuilt.to_circuit()))
                choices += [rebuilt, replace(merged, rounding=rebuilt.rounding)]
    return min((_planned(each, prices) for each in choices), key=lambda plan: plan.price)
