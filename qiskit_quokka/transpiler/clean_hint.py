"""Tells the preset's user where ``qubits_initially_zero`` would save many T gates."""

import logging
from dataclasses import replace
from itertools import islice

from ..ir.circuit import Circuit
from ..ir.operations import Abstract
from ..library.constructions import construct
from ..library.workspace import UNAFFORDABLE
from ..passes.allotment import AllotQubits
from ..passes.expansion import workspace_for
from ..passes.lookups import FindLookups
from ..passes.opening import OpenCalls
from ..passes.settings import LoweringSettings, Pass

_log = logging.getLogger("qiskit_quokka")

_MOST_PRICED = 20  # operations, so that the hint takes little of a long circuit's time
_LEAST_SAVING = 50  # T gates
_LEAST_SHARE = 1 / 3  # of those that the operations cost


class HintAtCleanQubits(Pass[LoweringSettings]):
    """Prices the abstract operations that have an idle zero beside them, with and without it. It changes nothing."""

    def run(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        opened = OpenCalls().run(circuit, settings)
        if not opened.holds(Abstract):
            return circuit
        opened = FindLookups().run(opened, settings)
        as_given, from_zeros = (
            AllotQubits().run(opened, each).operations
            for each in (settings, replace(settings, clean=frozenset(range(settings.width))))
        )
        pairs = (
            (_t_count(given, settings), _t_count(helped, settings))
            for given, helped in zip(as_given, from_zeros, strict=True)
            if isinstance(given, Abstract) and isinstance(helped, Abstract)
            if len(helped.spares.clean) > len(given.spares.clean)
        )
        prices = list(islice(pairs, _MOST_PRICED))
        cost, saving = sum(price for price, _ in prices), sum(price - lower for price, lower in prices)
        if saving >= max(_LEAST_SAVING, _LEAST_SHARE * cost):
            _log.warning(
                "Controlled gates or arithmetic stand beside idle qubits, and would need far fewer T gates if those "
                "were known to be 0. If the circuit starts in |0...0>, pass qubits_initially_zero=True."
            )
        return circuit


def _t_count(operation: Abstract, settings: LoweringSettings) -> int:
    workspace = workspace_for(operation, settings)
    found = construct(operation, (), workspace)
    return UNAFFORDABLE if found is None else min(UNAFFORDABLE, workspace.estimate(found).t_count)
