"""The first and the last link of the chain: one of Qiskit's circuits against ours, instruction by instruction."""

from collections.abc import Hashable, Iterator, Mapping, Sequence

from qiskit import circuit as qk

from ...frontend.definitions import has_parameters
from ...frontend.devices import JUMPS
from ...ir.circuit import Circuit, Gate
from ...ir.operations import (
    Barrier,
    Call,
    ControlFlow,
    Fence,
    LabelledGate,
    Measure,
    MeasuredFixUp,
    Opaque,
    Operation,
    Reset,
    SymbolicPhase,
)
from ..reading import meaning_of
from .bodies import after_all_turns
from .contents import NOTES
from .context import DIFFERENT, Context
from .sources import error_from_source

_Names = Mapping[qk.Bit, int]
"""Each qubit's index in the outermost circuit, and for a classical bit the complement of its index."""


def _names_of(circuit: qk.QuantumCircuit) -> dict[qk.Bit, int]:
    qubits = {qubit: index for index, qubit in enumerate(circuit.qubits)}
    return qubits | {bit: ~index for index, bit in enumerate(circuit.clbits)}


def _head(flow: qk.ControlFlowOp) -> object:
    """What decides which of its bodies run, and how often."""
    if isinstance(flow, qk.SwitchCaseOp):
        return flow.name, flow.target, [values for values, _ in flow.cases_specifier()]
    if isinstance(flow, qk.ForLoopOp):
        return flow.name, flow.params[:2]
    return flow.name, getattr(flow, "condition", None), len(flow.blocks)


def _is_kind_of(operation: Operation, source: qk.Operation) -> bool:
    if isinstance(operation, Measure | Reset):
        return isinstance(source, qk.Measure if isinstance(operation, Measure) else qk.Reset)
    return isinstance(operation, Opaque) or not isinstance(source, qk.Gate)


class Link:
    """Qubits past ``own_qubits`` are ancillas, whose numbers may differ. Bits past ``own_bits`` take outcomes."""

    def __init__(self, own_qubits: int, own_bits: int, context: Context) -> None:
        self._own_qubits, self._own_bits, self._context = own_qubits, own_bits, context
        self._ancillas: dict[int, int] = {}
        self._errors: dict[Hashable, tuple[qk.Operation, float | None]] = {}  # an entry holds what has that identity

    def error(self, theirs: qk.QuantumCircuit, ours: Circuit, width: int) -> float | None:
        """``width`` is the number of qubits in our circuit."""
        return self._of_scope(theirs, _names_of(theirs), ours, [*range(width), *range(-1, ~self._own_bits, -1)])

    def _of_scope(self, theirs: qk.QuantumCircuit, names: _Names, ours: Circuit, wires: Sequence[int]) -> float | None:
        instructions = (each for each in theirs.data if not (each.name == "global_phase" and each.is_standard_gate()))
        total, confirmed = 0.0, set[Hashable]()  # a long circuit has few distinct gates
        for operation in ours.operations:
            if not isinstance(operation, Gate) and isinstance(operation, (*NOTES, SymbolicPhase)):
                continue
            if (instruction := next(instructions, None)) is None:
                return DIFFERENT
            is_plain = isinstance(operation, Gate) and instruction.is_standard_gate()
            if is_plain and (operation, instruction.name, instruction.qubits) in confirmed:
                continue
            if isinstance(operation, MeasuredFixUp):
                error = self._of_fix_up(instruction, instructions, names, operation, wires)
            else:
                error = self._of_instruction(instruction, names, operation, wires)
            if error is None or error == DIFFERENT:
                return error
            total += error
            if is_plain:
                confirmed.add((operation, instruction.name, instruction.qubits))
        return total if next(instructions, None) is None else DIFFERENT

    def _are_same(self, theirs: Sequence[int], ours: Sequence[int]) -> bool:
        def is_same(a: int, b: int) -> bool:
            if min(a, b) < self._own_qubits:
                return a == b
            if a not in self._ancillas and b not in self._ancillas.values():
                self._ancillas[a] = b
            return self._ancillas.get(a) == b

        return len(theirs) == len(ours) and all(map(is_same, theirs, ours))

    def _of_instruction(
        self, instruction: qk.CircuitInstruction, names: _Names, operation: Operation, wires: Sequence[int]
    ) -> float | None:
        source, theirs = instruction.operation, [names[bit] for bit in instruction.qubits + instruction.clbits]
        if isinstance(operation, Fence):
            return DIFFERENT
        if isinstance(operation, ControlFlow):
            return self._of_control_flow(source, theirs, operation, wires)
        if isinstance(operation, Opaque) and source.name in JUMPS:  # it spans whatever its loop does
            return 0.0 if source.name == operation.source.name else DIFFERENT
        is_store = isinstance(source, qk.Store)  # its wires are the bits and variables in its expressions
        if not is_store and not self._are_same(theirs, [wires[wire] for wire in operation.wires]):
            return DIFFERENT
        if isinstance(operation, Gate | LabelledGate):
            is_standard = instruction.is_standard_gate() and source.name == operation.key
            return 0.0 if is_standard or self._context.gate_set.key_of(source) == operation.key else DIFFERENT
        if isinstance(operation, Measure | Reset | Barrier | Opaque):
            is_kept = source is operation.source or source == operation.source
            return 0.0 if is_kept and _is_kind_of(operation, source) else DIFFERENT
        identity = (source.name, *source.params) if instruction.is_standard_gate() else id(source)
        if (key := (identity, self._context.contents.of_operation(operation))) not in self._errors:
            self._errors[key] = source, self._of_meaning(source, operation)
        return self._errors[key][1]

    def _of_meaning(self, source: qk.Operation, operation: Operation) -> float | None:
        """A call mostly holds its source's definition, and then need not be opened."""
        if isinstance(operation, Call):
            definition = source.definition if has_parameters(source) else meaning_of(source, as_transpiled=True)
            if definition is not None:
                within = Link(source.num_qubits, source.num_clbits, self._context)
                within._errors = self._errors
                if (error := within.error(definition, operation.body, source.num_qubits)) not in (None, DIFFERENT):
                    return error
        return error_from_source(operation, source, self._context)

    def _of_control_flow(
        self, source: qk.Operation, theirs: Sequence[int], operation: ControlFlow, wires: Sequence[int]
    ) -> float | None:
        if not isinstance(source, qk.ControlFlowOp) or _head(source) != _head(operation.source):
            return DIFFERENT
        ours, worst = [wires[wire] for wire in operation.wires[: operation.width + operation.source.num_clbits]], 0.0
        for block, body in zip(source.blocks, operation.bodies, strict=True):
            names = dict(zip([*block.qubits, *block.clbits], theirs, strict=True))
            if (error := self._of_scope(block, names, body, ours)) is None:
                return None
            worst = max(worst, error)
        return after_all_turns(worst, operation)

    def _of_fix_up(
        self,
        measure: qk.CircuitInstruction,
        rest: Iterator[qk.CircuitInstruction],
        names: _Names,
        fix_up: MeasuredFixUp,
        wires: Sequence[int],
    ) -> float | None:
        branch, ours = next(rest, None), [wires[wire] for wire in fix_up.wires]
        if branch is None or not isinstance(measure.operation, qk.Measure) or branch.name != "if_else":
            return DIFFERENT
        (bit,), (block, *otherwise) = measure.clbits, branch.operation.blocks
        is_own_outcome = ~names[bit] >= self._own_bits and branch.operation.condition == (bit, True)
        if otherwise or not is_own_outcome or not self._are_same([names[measure.qubits[0]]], ours[:1]):
            return DIFFERENT
        inner = dict(
            zip([*block.qubits, *block.clbits], map(names.__getitem__, branch.qubits + branch.clbits), strict=True)
        )
        return self._of_scope(block, inner, fix_up.body, ours)
