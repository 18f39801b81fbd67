"""Opens the calls whose operations gain from knowing the circuit around them."""

from functools import cache

from ..ir.circuit import Circuit, relabelled
from ..ir.gates import is_standard
from ..ir.operations import Abstract, Call, Operation, Reset
from .settings import LoweringSettings, ScopedPass


class OpenCalls(ScopedPass):
    """Those that hold an abstract operation, which may then use other qubits, and all where some qubit is known.

    On a coupling map a call stays closed, as it is left whole if its parts cannot be placed.
    """

    def run_on_scope(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        if settings.edges is not None or not circuit.holds(Call):
            return circuit
        knows_values = bool(settings.clean or settings.ancillas) or circuit.holds(Reset)

        @cache
        def holds_abstract(call: Call) -> bool:
            inner = (each for each in call.body.operations if isinstance(each, Call))
            return call.body.holds(Abstract, Reset) or any(map(holds_abstract, inner))

        operations: list[Operation] = []

        def add(body: Circuit, wires: tuple[int, ...] | None) -> float:
            phase = body.phase
            for own in body.operations:
                (placed,) = [own] if wires is None else relabelled([own], wires)
                if isinstance(own, Call) and not is_standard(own.source) and (knows_values or holds_abstract(own)):
                    phase += add(own.body, placed.wires)
                else:
                    operations.append(placed)
            return phase

        phase = add(circuit, None)
        return Circuit(operations, phase)
