"""Random circuits for the soak: gates of every kind, matrices, measurements and control flow."""

import math
import random
from dataclasses import dataclass

from helpers import DEFAULT_GATES, GATES, random_word
from qiskit import QuantumCircuit
from qiskit.circuit import (
    AnnotatedOperation,
    BreakLoopOp,
    ContinueLoopOp,
    InverseModifier,
    Parameter,
    PowerModifier,
    library,
)
from qiskit.circuit.classical import expr
from qiskit.quantum_info import Operator, SparsePauliOp, random_clifford, random_unitary

EXACT_GATES = (*DEFAULT_GATES, *DEFAULT_GATES, "x", "y", "z", "sx", "sxdg", "id", "cz", "cy", "swap", "iswap", "dcx")
EXACT_GATES += ("ecr", "ch", "cs", "csdg", "csx", "ccx", "ccz", "cswap", "rccx")
ROTATIONS = ("rz", "rz", "rx", "ry", "p", "u", "u2", "r", "cp", "crz", "crx", "cry", "rzz", "rxx", "ryy", "rzx", "cu")
ROTATIONS += ("xx_plus_yy",)
CONTROL_FLOW = ("if_else", "for_loop", "while_loop", "switch_case", "box")
JUMPS = {"break_loop": BreakLoopOp, "continue_loop": ContinueLoopOp}
_MOST_MEASUREMENTS = 3  # each may double the branches to simulate


@dataclass(frozen=True)
class Recipe:
    width: int
    size: int
    gates: tuple[str, ...]
    edges: tuple[tuple[int, int], ...] | None = None
    """Where gates on two qubits go. With these, there are no wider ones."""
    composites: int = 0
    """Exact matrices, multi-controlled gates, library gates and gates of the user's own."""
    inexact: int = 0
    """Rotations and matrices that have no exact word."""
    has_parameter: bool = False
    is_dynamic: bool = False
    has_control_flow: bool = False
    may_jump: bool = False


class Builder:
    def __init__(self, generator: random.Random, recipe: Recipe):
        self.random, self.recipe = generator, recipe
        self.circuit = QuantumCircuit(recipe.width, 2 if recipe.is_dynamic else 0)
        self._angle = generator.uniform(-math.pi, math.pi)  # comes back, so that rotations merge and cancel
        self._measurements, self._has_reset, self._steps = 0, False, []

    def build(self):
        recipe = self.recipe
        steps = [self._gate] * recipe.size + [self._composite] * recipe.composites + [self._inexact] * recipe.inexact
        steps += [self._parameter] * recipe.has_parameter + [self._barrier] * (self.random.random() < 0.1)
        if recipe.is_dynamic:
            steps += [self._measure, self.random.choice([self._measure, self._reset, self._barrier, self._delay])]
        if recipe.has_control_flow:
            steps += [self._control_flow] * self.random.randint(1, 2)
        self.random.shuffle(steps)
        if recipe.has_control_flow:
            steps.insert(self.random.randint(0, 3), self._measure)
        self._steps = steps
        while steps:
            steps.pop(0)()
        if self.random.random() < 0.5:
            self.circuit.global_phase += self.random.uniform(-7, 7)
        return self.circuit

    def _widest(self):
        return min(self.recipe.width, 2) if self.recipe.edges else self.recipe.width

    def _append(self, gate):
        if gate.num_qubits == 2 and self.recipe.edges:
            self.circuit.append(gate, self.random.choice(self.recipe.edges))
        else:
            self.circuit.append(gate, self.random.sample(range(self.recipe.width), gate.num_qubits))

    def _named(self, names):
        return GATES[self.random.choice([name for name in names if GATES[name].num_qubits <= self._widest()])]

    def _qubit(self):
        return self.random.randrange(self.recipe.width)

    def _seed(self):
        return self.random.getrandbits(32)

    def _gate(self):
        self._append(self._named(self.recipe.gates))

    def _composite(self):
        choose, width = self.random.choice, self.random.randint(1, self._widest())
        kind = choose(["matrix", "own", "controlled", "controlled", "rotation", "library", "modified"])
        if kind == "matrix":
            word = random_word(self._seed(), min(width, choose([2, 2, 2, 3, 4])), self.random.randint(0, 5))
            word.global_phase = choose([0, self._angle])
            self._append(library.UnitaryGate(Operator(word)))
        elif kind == "own":
            word = random_word(self._seed(), width, self.random.randint(0, 6), EXACT_GATES)
            word.name, word.global_phase = "own", choose([0, self._angle])
            gate = choose([word.to_gate, word.to_instruction])()
            self._append(gate.inverse(annotated=True) if self.random.random() < 0.2 else gate)
        elif kind == "controlled" and self._widest() > 1:
            # A qubit is left to borrow wherever one is needed.
            controls = self.random.randint(1, max(min(2, self._widest() - 1), self._widest() - 2))
            state = self.random.randrange(2**controls)
            self._append(GATES[choose("xxyz")].control(controls, ctrl_state=state, annotated=choose([False, True])))
        elif kind == "modified":
            self._append(self._modified())
        elif kind == "rotation":
            gate = self._named(("rz", "rx", "ry", "p", "u", "rzz", "rxx", "cp", "crz"))
            step = math.pi / 2 if gate.name[0] == "c" else math.pi / 4
            self._append(gate.base_class(*[step * self.random.randint(-9, 9) for _ in gate.params]))
        else:
            gates = [
                library.PermutationGate(self.random.sample(range(width), width)),
                library.PauliGate("".join(self.random.choices("IXYZ", k=width))),
                library.GlobalPhaseGate(self._angle),
                random_clifford(min(width, 3), self._seed()),
                library.LinearFunction(random_word(self._seed(), width, 6 * (width > 1), ["cx"])),
                library.QFTGate(min(width, 2)),
                library.DiagonalGate([1j ** self.random.randrange(4) for _ in range(2 ** min(width, 2))]),
            ]
            if self._widest() > 2:
                gates += [library.MCMTGate(GATES[choose("xzh")], 1, 2), library.HalfAdderGate(1)]
            self._append(choose(gates))

    def _modified(self):
        """A power of an exact gate, or a Clifford under a control."""
        if self.random.random() < 0.2:
            roots = [PowerModifier(self.random.choice([0.5, -0.5, 1.5])), InverseModifier(), PowerModifier(-1)]
            return AnnotatedOperation(self._named(("x", "z", "s")), self.random.sample(roots, 2))
        if self._widest() == 1 or self.random.random() < 0.3:
            return self._named(EXACT_GATES).power(self.random.randint(-2, 3), annotated=True)
        name = self.random.choice(["h", "s", "sdg", "sx", "y"] + ["swap", "cz"] * (self._widest() > 2))
        gate = GATES[name]
        if self.random.random() < 0.4:
            own = QuantumCircuit(gate.num_qubits, name="own", global_phase=math.pi / 4 * self.random.randrange(8))
            own.append(gate, own.qubits)
            gate = own.to_gate()
        return gate.control(ctrl_state=self.random.randrange(2), annotated=self.random.random() < 0.5)

    def _any_angle(self):
        near = math.pi / 4 * self.random.randint(-4, 4) + self.random.choice([1e-13, -1e-9, 5e-8, 1e-6, -1e-4, 1e-2])
        usual = [self.random.uniform(-7, 7), self._angle, -self._angle, math.pi / self.random.choice([8, 16, -8])]
        return self.random.choice([*usual, near])

    def _inexact(self):
        draw, width = self.random.random(), self.random.randint(1, min(self._widest(), 2))
        if draw < 0.07:
            self._append(library.UnitaryGate(random_unitary(2**width, self._seed())))
        elif draw < 0.11:
            self._append(library.DiagonalGate([math.e ** (1j * self._any_angle()) for _ in range(2**width)]))
        elif draw < 0.16:
            pauli = "".join(self.random.choices("XYZ", k=self.random.randint(1, self._widest())))
            self._append(library.PauliEvolutionGate(SparsePauliOp(pauli), self._any_angle()))
        elif draw < 0.19 and self._widest() > 2:
            self._append(self._named(("rz", "p", "ry")).base_class(self._any_angle()).control(2, annotated=False))
        elif draw < 0.25:
            self._append(self._rare_inexact(width))
        else:
            self._append(self._rotation())

    def _rotation(self):
        gate = self._named(ROTATIONS)
        return gate.base_class(*[self._any_angle() for _ in gate.params])

    def _rare_inexact(self, width):
        widest, own = self._widest(), QuantumCircuit(min(self._widest(), 2), name="own", global_phase=self._angle)
        rotation = self._rotation()
        own.append(rotation, own.qubits[: rotation.num_qubits])
        gates = [
            own.to_gate(),
            library.UnitaryGate(Operator(own)),
            self._named(("t", "h", "cx", "swap")).power(0.5, annotated=True),
            library.UnitaryGate(Operator(own)).inverse(annotated=True),
            library.HamiltonianGate(SparsePauliOp("Z" * width).to_matrix(), self._any_angle()),
            library.StatePreparation(Operator(own).data[:, 0]),
            library.QFTGate(min(widest, 3)),
            library.UCRYGate([self._any_angle() for _ in range(2 ** (width - 1))]),
        ]
        if widest > 1:
            gates.append(GATES["t"].control(ctrl_state=self.random.randrange(2), annotated=self.random.random() < 0.5))
        if widest == 4:
            gates.append(library.MCXGate(3))  # with no qubit to borrow
        return self.random.choice(gates)

    def _parameter(self):
        angle, draw = Parameter("angle"), self.random.random()
        gate = self._named(ROTATIONS)
        gate = gate.base_class(2 * angle, *[self._any_angle() for _ in gate.params[1:]])
        if draw < 0.3:
            own = QuantumCircuit(gate.num_qubits, name="own", global_phase=angle)
            own.t(0)
            own.append(gate, own.qubits)
            gate = own.to_gate()
        elif draw < 0.5 and gate.num_qubits < self._widest():
            gate = gate.control(ctrl_state=self.random.randrange(2), annotated=False)
        self._append(gate)

    def _barrier(self):
        self.circuit.barrier(self.random.sample(range(self.recipe.width), self._qubit() + 1))

    def _delay(self):
        self.circuit.delay(16, self._qubit())

    def _measure(self):
        if self._measurements < _MOST_MEASUREMENTS:
            self._measurements += 1
            self.circuit.measure(self._qubit(), self.random.randrange(2))

    def _reset(self):
        """Only one, since after routing nothing tells the outcomes of two apart."""
        if not self._has_reset:
            self._has_reset = True
            self.circuit.reset(self._qubit())

    def _condition(self):
        bit, register = self.random.choice(self.circuit.clbits), self.circuit.cregs[0]
        conditions = [(bit, 0), (bit, 1), (register, self.random.randrange(4)), expr.logic_not(bit)]
        return self.random.choice(conditions)

    def _body(self):
        """Takes the next few steps, so that anything can stand in a body, more control flow included."""
        self._gate()
        if self.random.random() < 0.2:
            self.circuit.global_phase += self._angle
        for _ in range(self.random.randint(0, 5)):
            if self._steps:
                self._steps.pop(0)()

    def _control_flow(self):
        circuit, kind = self.circuit, self.random.choice(["if", "else", "for", "while", "switch", "box"])
        if kind in ("if", "else"):
            with circuit.if_test(self._condition()) as otherwise:
                self._body()
            if kind == "else":
                with otherwise:
                    self._body()
        elif kind == "for":
            with circuit.for_loop(range(self.random.randint(0, 3))):
                self._body()
                if self.recipe.may_jump and self.random.random() < 0.3:
                    with circuit.if_test(self._condition()):
                        self.random.choice([circuit.break_loop, circuit.continue_loop])()
                    self._gate()
        elif kind == "while":
            with circuit.while_loop(self._condition()):
                self._body()
                self._measure()
        elif kind == "switch":
            with circuit.switch(circuit.cregs[0]) as case:
                for values in ([0], [1, 2], [case.DEFAULT]):
                    with case(*values):
                        self._body()
        else:
            with circuit.box():
                self._body()
