"""Shares the clean qubits between the carries of networks and the fallbacks, and gives each fallback one."""

from collections import defaultdict

from ...ir.circuit import Wires
from ...ir.objectives import Objective
from ...library.workspace import LAYERS_PER_T
from .plans import Plan
from .prices import Prices
from .runs import Run

_QUBITS_PER_FALLBACK = 8


def for_carries(clean: Wires) -> Wires:
    """The others are kept for fallbacks, which save more with their first qubits than carries do with their last."""
    return clean[: -max(2 if len(clean) == 2 else 1, len(clean) // _QUBITS_PER_FALLBACK)]


def allot_qubits(plan: Plan, clean: Wires, prices: Prices, objective: Objective) -> dict[Run, int]:
    """Each fallback gets a qubit that the circuit leaves idle, and that is free in time if any is.

    Where the objective is a depth, it gets none if a sequence would end sooner than it could.
    """
    if not plan.fallbacks:
        return {}
    used = {run.wire for run in plan.circuit.firsts}
    free_at = {qubit: 0.0 for qubit in clean if qubit not in used}
    times, qubits = defaultdict[int, float](float), dict[Run, int]()
    longest_wait = max(0.0, prices.one_sided - prices.axial)

    def advance(run: Run, start: float) -> None:
        """Times are in T gates."""
        if run.gates is not None:
            times[run.wire] = start + len(run.gates) / LAYERS_PER_T
            return
        if run in plan.fallbacks:
            # Of those that are free, the last to become so leaves the others to runs that start sooner.
            qubit = min(free_at, key=lambda each: (max(start, free_at[each]), -free_at[each]))
            if objective == "t_count" or free_at[qubit] - start <= longest_wait:
                qubits[run] = qubit
                times[run.wire] = free_at[qubit] = max(start, free_at[qubit]) + prices.axial
                return
        times[run.wire] = start + (plan.short[run].t_count if run in plan.short else prices.one_sided)

    for run in plan.circuit.firsts:
        advance(run, 0.0)
    for separator in plan.circuit.separators:
        start = max((times[run.wire] for run in separator.after), default=0.0) + 1 / LAYERS_PER_T
        for run in separator.after:
            advance(run, start)
    return qubits
