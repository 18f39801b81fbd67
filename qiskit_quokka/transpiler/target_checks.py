"""What Qiskit's layout and translation would refuse, for a preset that needs neither."""

from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import PropertySet
from qiskit.transpiler import CircuitTooWideForTarget, Target
from qiskit.transpiler.basepasses import AnalysisPass

from ..errors import ImpossibleError, InvalidInputError
from ..frontend.devices import JUMPS
from ..frontend.fit import misfits, unsupported_instructions


def check_room_for_ancillas(width: int, ancillas: int, device_width: int) -> None:
    if ancillas and width + ancillas > device_width:
        raise InvalidInputError(
            f"ancillas is {ancillas}, but the circuit has {width} qubits and the device has {device_width}; give "
            f"ancillas={max(0, device_width - width)} at most, or a wider device."
        )


def check_feed_forward(target: Target) -> None:
    qubits = range(target.num_qubits or 1)
    unmeasured = [qubit for qubit in qubits if not target.instruction_supported("measure", (qubit,))]
    if unmeasured:
        lack, remedy = f"'measure' on the qubit {unmeasured[0]}", "add Measure() to it on all qubits"
    elif "if_else" not in target.operation_names:
        lack, remedy = "'if_else'", "call target.add_instruction(IfElseOp, name='if_else') if the device can run it"
    else:
        return
    raise InvalidInputError(
        f"feed_forward=True measures qubits and branches on the outcomes, but the target has no {lack}; {remedy}, or "
        "leave out feed_forward."
    )


class CheckWidth(AnalysisPass):
    def __init__(self, target: Target, ancillas: int) -> None:
        super().__init__()
        self._width, self._ancillas = target.num_qubits, ancillas

    def run(self, dag: DAGCircuit) -> None:
        if self._width and dag.num_qubits() > self._width:
            raise CircuitTooWideForTarget(
                f"The circuit has {dag.num_qubits()} qubits, and the target has {self._width}; give a wider target."
            )
        if self._width:
            check_room_for_ancillas(dag.num_qubits(), self._ancillas, self._width)


class CheckInstructions(AnalysisPass):
    """Refuses what is no gate and is not in the target. ``needs_translation`` then tells whether some gate is not."""

    def __init__(self, target: Target, allows_jumps: bool) -> None:
        super().__init__()
        self._target, self._allowed = target, JUMPS if allows_jumps else ()

    def run(self, dag: DAGCircuit) -> None:
        circuit = dag_to_circuit(dag, copy_operations=False)
        for name, qubits in unsupported_instructions(circuit, self._target):
            if name not in self._allowed:
                raise ImpossibleError(
                    f"The target has no {name!r} on the qubits {qubits}; add it to the target, or take it out of the "
                    "circuit."
                )
        self.property_set["quokka_needs_translation"] = any(misfits(circuit, self._target))


def needs_translation(properties: PropertySet) -> bool:
    return bool(properties["quokka_needs_translation"])
