"""Reads Qiskit's circuit into a call graph. Bodies are told apart by what they hold, since Qiskit copies them."""

import copy
import math
import pickle
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from qiskit import circuit as qk
from qiskit.circuit.library import GlobalPhaseGate, PauliEvolutionGate
from qiskit.synthesis import LieTrotter, SuzukiTrotter

from ..errors import InvalidInputError
from ..frontend.ancillas import has_jump
from ..frontend.definitions import has_parameters, is_from_library
from ..frontend.importing import classical_inputs, turns_of
from ..frontend.modifiers import append_controlled_phase
from ..ir.circuit import Wires
from .call_graph import Body, CallGraph, Part, check_nesting
from .periods import with_loops
from .sizes import Guess, guess_for, under_controls

JUMP = "break or continue"
"""The name of an opaque instruction that stands for either, so that nothing is merged across it."""
MAX_COUNTER_INSTRUCTIONS = 100_000
"""Those that loops which use their counters may add. Each has angles of its own, and takes milliseconds."""
_LARGEST_MODIFIED = 2048
"""Up to this size a body takes its controls as a whole, which needs fewer of them than gate by gate."""
_IRRELEVANT = ("_definition", "_label")


class Reader:
    def __init__(self, graph: CallGraph) -> None:
        self._graph = graph
        self._operations: dict[Hashable, Body] = {}
        self._modified: dict[Hashable, Body] = {}
        # By identity. An entry holds its object, so that no other gets that identity.
        self._seen: dict[int, tuple[Any, Body]] = {}
        self._contents: dict[int, tuple[Any, Hashable]] = {}
        self._counter_instructions = 0
        self._level = 0

    def read(self, circuit: qk.QuantumCircuit, name: str = "", source: qk.Operation | None = None) -> Body:
        """All classical variables share one wire, which follows the bits."""
        self._level += 1
        check_nesting(name, self._level)
        qubits = {bit: wire for wire, bit in enumerate(circuit.qubits)}
        clbits = {bit: wire for wire, bit in enumerate(circuit.clbits)}
        parts, known = [], dict[Hashable, Part]()
        if circuit.global_phase != 0 and not isinstance(circuit.global_phase, qk.ParameterExpression):
            parts.append(Part(self._operation(GlobalPhaseGate(circuit.global_phase)), ()))
        for instruction in circuit.data:
            if instruction.is_control_flow() or instruction.name == "store":
                on_qubits = tuple([qubits[bit] for bit in instruction.qubits])
                parts += self._classical(instruction, on_qubits, clbits)
                source = None
                continue
            body = self._instruction(instruction)
            if (key := (body, instruction.qubits, instruction.clbits)) not in known:
                on_clbits = _with_variables(tuple([clbits[bit] for bit in key[2]]), body, len(clbits))
                known[key] = Part(body, tuple([qubits[bit] for bit in key[1]]), on_clbits)
                source = None if body.source is None else source
            parts.append(known[key])
        self._level -= 1
        rolled = with_loops(parts, self._graph)
        num_clbits = len(clbits) + any(len(clbits) in part.clbits for part in rolled)
        return self._graph.body(name, len(qubits), rolled, num_clbits, source)

    def _instruction(self, instruction: qk.CircuitInstruction) -> Body:
        if not instruction.is_standard_gate():
            return self._operation(instruction.operation)
        if (key := (instruction.name, *instruction.params)) not in self._operations:
            self._operations[key] = _single(instruction.operation)
        return self._operations[key]

    def _operation(self, operation: qk.Operation) -> Body:
        if id(operation) not in self._seen:
            key = self._key(operation)
            body = self._operations.get(key) or self._opened(operation)
            if key is not None:
                self._operations[key] = body
            self._seen[id(operation)] = operation, body
        return self._seen[id(operation)][1]

    def _key(self, operation: qk.Operation) -> Hashable | None:
        """None for one that only its definition or its base tells from others."""
        if isinstance(operation, qk.AnnotatedOperation) or _is_controlled_body(operation):
            return None
        if is_from_library(operation) or isinstance(operation, qk.Measure | qk.Reset | qk.Barrier | qk.Delay):
            fields = [self._content(value) for name, value in vars(operation).items() if name not in _IRRELEVANT]
            return type(operation), *fields
        # Qiskit's OpenQASM 2 reader makes new gates for each definition that is asked for, so a walk would never end.
        if (code := getattr(operation, "_bytecode", None)) and getattr(operation, "_definition", None) is None:
            return id(code[0]), *operation.params
        return None

    def _content(self, value: Any) -> Hashable:
        """Copies of a gate share their large fields, such as an operator, so each of those is read once."""
        if value is None or isinstance(value, int | float | str):
            return value
        if isinstance(value, list) and all(isinstance(each, float) for each in value):
            return tuple(value)
        if id(value) not in self._contents:
            try:
                self._contents[id(value)] = value, pickle.dumps(value)
            except (pickle.PickleError, TypeError, AttributeError):
                self._contents[id(value)] = value, ("identity", id(value))
        return self._contents[id(value)][1]

    def _opened(self, operation: qk.Operation) -> Body:
        if isinstance(operation, qk.BreakLoopOp | qk.ContinueLoopOp):
            return self._jump(operation.num_qubits, operation.num_clbits)
        if isinstance(operation, qk.AnnotatedOperation):
            body = self._operation(operation.base_op)
            for modifier in operation.modifiers:
                body = self._under(modifier, body)
            return body
        if _is_controlled_body(operation):
            control = qk.ControlModifier(operation.num_ctrl_qubits, operation.ctrl_state)
            return self._under(control, self._operation(operation.base_gate), operation)
        if step := _one_step(operation):
            steps = [self._operation(step).called(operation.synthesis.reps)]
            return self._graph.body(operation.name, operation.num_qubits, steps, source=operation)
        definition = None if is_from_library(operation) else getattr(operation, "definition", None)
        return _single(operation) if definition is None else self.read(definition, operation.name, operation)

    def _jump(self, num_qubits: int, num_clbits: int) -> Body:
        jump = Body(JUMP, num_qubits, num_clbits, 1, 0, source=qk.Instruction(JUMP, num_qubits, num_clbits, []))
        return self._operations.setdefault((JUMP, num_qubits, num_clbits), jump)

    def _under(self, modifier: Any, body: Body, source: qk.Operation | None = None) -> Body:
        if (key := (body, type(modifier), *vars(modifier).values())) not in self._modified:
            if body.num_clbits or body.is_branch:
                raise InvalidInputError(
                    f"{body.name!r} has classical bits, so it has no inverse, power or controlled form; remove them."
                )
            self._modified[key] = self._apply(modifier, body, source)
        return self._modified[key]

    def _apply(self, modifier: Any, body: Body, source: qk.Operation | None) -> Body:
        """``source`` is the caller's own operation for the result."""
        width, controls = body.num_qubits, getattr(modifier, "num_ctrl_qubits", 0)
        power = getattr(modifier, "power", None)
        if power is not None and power % 1 == 0:
            once = self._under(qk.InverseModifier(), body) if power < 0 else body
            whole = qk.AnnotatedOperation(body.source, modifier) if power and body.source is not None else None
            return self._graph.body(body.name, width, [once.called(abs(int(power)))], source=whole)
        name = f"{'controlled' if controls else 'inverse' if power is None else 'power of'} {body.name}".strip()
        if isinstance(body.source, GlobalPhaseGate) and isinstance(modifier, qk.InverseModifier):
            return self._operation(body.source.inverse())
        if isinstance(body.source, GlobalPhaseGate) and controls:
            phase = qk.QuantumCircuit(controls)
            append_controlled_phase(phase, body.source.params[0], modifier)
            return self.read(phase, name)
        if getattr(body.source, "_directive", False) or isinstance(body.source, qk.Delay):
            return self._graph.body(name, controls + width, [Part(body, tuple(range(controls, controls + width)))])
        if body.source is not None and (not body.parts or body.size <= _LARGEST_MODIFIED):
            guess = under_controls(Guess(body.size, body.rotations), controls)
            source = source or qk.AnnotatedOperation(body.source, modifier)
            guess = guess if power is None else Guess(guess.size, max(guess.rotations, 1))
            return Body(name, controls + width, 0, *guess, source=source)
        if power is not None:
            raise InvalidInputError(
                f"The power {power} of {body.name!r} needs its matrix, and it is too large; use a whole power."
            )
        parts = [
            Part(self._under(modifier, part.body), (*range(controls), *_shifted(part.qubits, controls)), (), part.times)
            for part in body.parts
        ]
        return self._graph.body(name, controls + width, parts if controls else reversed(parts))

    def _classical(self, instruction: qk.CircuitInstruction, qubits: Wires, clbits: dict[Any, int]) -> Sequence[Part]:
        operation, variables = instruction.operation, len(clbits)
        own = tuple([clbits[bit] for bit in instruction.clbits])
        if isinstance(operation, qk.WhileLoopOp):
            raise InvalidInputError(
                "A while loop has no number of turns to count; write it as a for loop with the most that you expect."
            )
        if isinstance(operation, qk.ForLoopOp | qk.BoxOp):
            turns = self._turns(operation) if isinstance(operation, qk.ForLoopOp) else [(self.read(operation.body), 1)]
            return [Part(body, qubits, _with_variables(own, body, variables), times) for body, times in turns]
        tested = {clbits.get(each, variables) for each in classical_inputs(operation)} or {variables}
        if isinstance(operation, qk.Store):
            store = qk.Instruction("assignment", 0, len(tested), [])
            store._directive = True  # noqa: SLF001 (it takes no time, and Qiskit has no public way to say so)
            body = Body("store", 0, len(tested), 1, 0, source=store)
            return [Part(self._operations.setdefault(("store", len(tested)), body), (), tuple(sorted(tested)))]
        cases = [self.read(block) for block in operation.blocks]
        # A case finds the variables on the wire after its own bits.
        first = max((_with_variables(own, case, variables) for case in cases), key=len, default=own)
        wires = (*first, *sorted(tested - set(first)))
        calls = [case.called() for case in cases]
        return [Part(self._graph.body(operation.name, len(qubits), calls, len(wires), is_branch=True), qubits, wires)]

    def _turns(self, loop: qk.ForLoopOp) -> Iterable[tuple[Body, int]]:
        """Its bodies in order, each with the times that it runs."""
        values, counter, block = loop.params
        count = turns_of(loop) or 0
        if not isinstance(counter, qk.Parameter) or counter not in block.parameters:
            return [(self._turn(block), count)]
        self._counter_instructions += count * len(block.data)
        if self._counter_instructions > MAX_COUNTER_INSTRUCTIONS:
            raise InvalidInputError(
                f"A loop of {count} turns uses its counter, so each turn must be compiled by itself, "
                f"and that passes the limit of {MAX_COUNTER_INSTRUCTIONS} instructions. Put a typical value in its "
                "place: what a rotation costs hardly depends on its angle."
            )
        return [(self._turn(block.assign_parameters({counter: value})), 1) for value in values]

    def _turn(self, block: qk.QuantumCircuit) -> Body:
        body = self.read(block)
        if not has_jump(block):
            return body
        # What follows cannot rely on the end of the body, which a jump skips.
        parts = [*body.parts, self._jump(block.num_qubits, block.num_clbits).called()]
        return self._graph.body("", body.num_qubits, parts, body.num_clbits)


def _single(operation: qk.Operation) -> Body:
    values = getattr(operation, "params", ())
    if has_parameters(operation):
        names = sorted({each.name for value in values for each in getattr(value, "parameters", ())})
        raise InvalidInputError(
            f"{operation.name!r} has unbound parameters ({', '.join(names)}), and its cost depends on them; bind them "
            "with assign_parameters."
        )
    if any(isinstance(value, float) and not math.isfinite(value) for value in values):
        raise InvalidInputError(f"{operation.name!r} has the angles {values}; give finite numbers.")
    return Body(operation.name, operation.num_qubits, operation.num_clbits, *guess_for(operation), source=operation)


def _with_variables(clbits: Wires, body: Body, variables: int) -> Wires:
    return (*clbits, variables) if body.num_clbits > len(clbits) else clbits


def _shifted(wires: Wires, by: int) -> Wires:
    return tuple(wire + by for wire in wires)


def _is_controlled_body(operation: qk.Operation) -> bool:
    """What ``control`` makes of a gate that has no controlled form of its own."""
    if type(operation) is not qk.ControlledGate or operation.base_gate is None:
        return False
    return bool(operation.num_qubits == operation.num_ctrl_qubits + operation.base_gate.num_qubits)


def _one_step(operation: qk.Operation) -> PauliEvolutionGate | None:
    """For an evolution whose formula repeats one step."""
    if type(operation) is not PauliEvolutionGate or type(operation.synthesis) not in (LieTrotter, SuzukiTrotter):
        return None
    if operation.synthesis.reps <= 1:
        return None
    formula = copy.copy(operation.synthesis)
    formula.reps = 1
    return PauliEvolutionGate(operation.operator, operation.time / operation.synthesis.reps, synthesis=formula)
