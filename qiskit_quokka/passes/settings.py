"""What a pass is: a function of a circuit and its settings."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any, ClassVar, Generic, TypeVar

from ..construction.exact_circuits import ExactCircuits
from ..ir.budget import ErrorBudget
from ..ir.circuit import Circuit, Wires
from ..ir.cost import Cost
from ..ir.coupling import Edges, local_edges
from ..ir.gate_set import GateSet
from ..ir.objectives import Objective
from ..ir.operations import ControlFlow, Loop
from ..ir.trail import Step, Trail
from ..kernels.packed import PackedCircuit
from ..limits import NO_DEADLINE, Deadline
from ..search.depth import Searcher
from ..workers import ALONE, Workers
from .slices import Boundary


@dataclass
class BlockCounts:
    tried: int = 0
    improved: int = 0
    proven: int = 0
    """Those that got a circuit of least depth from the solver."""

    def add(self, tried: int, improved: int, proven: int = 0) -> None:
        self.tried += tried
        self.improved += improved
        self.proven += proven


@dataclass(frozen=True)
class Settings:
    searcher: Searcher
    """The gate set, and the solver that gets the blocks."""
    edges: Edges = None
    deadline: Deadline = NO_DEADLINE
    workers: Workers = ALONE
    blocks: BlockCounts = field(default_factory=BlockCounts)
    boundary: Boundary | None = None
    """For a slice of a longer circuit: the times on both sides."""
    slices: int = 1
    """The number of such slices, which share a pass's budget."""
    is_approximated: bool = False
    """Error was spent on the circuit, so its long sequences on one qubit stand for rotations."""
    zeros: frozenset[int] = frozenset()
    """The wires that start in 0, where the result need equal the circuit on such inputs only."""
    keeps_pairs: bool = False
    """Routing follows, so rotations are not regrouped onto pairs that did not interact, and windows wait for it."""
    trail: Trail | None = None
    """With ``verify``, it takes the steps that the checker gets as hints."""

    @property
    def gate_set(self) -> GateSet:
        return self.searcher.gate_set

    def pack(self, circuit: Circuit) -> PackedCircuit:
        return PackedCircuit.of(circuit, self.gate_set)

    def cost(self, circuit: Circuit) -> Cost:
        return self.pack(circuit).cost

    def with_gate_set(self, gate_set: GateSet) -> "Settings":
        return replace(self, searcher=replace(self.searcher, gate_set=gate_set))

    def for_worker(self) -> "Settings":
        """They can go to another process, and a job that has them waits for no other job."""
        return Settings(self.searcher, self.edges, self.deadline)


@dataclass(frozen=True, kw_only=True)
class LoweringSettings(Settings):
    width: int
    """The number of qubits."""
    budget: ErrorBudget
    exact: ExactCircuits
    define: Callable[[Any], Circuit | None]
    """Gives Qiskit's definition of one of its operations, such as an operation's source."""
    objective: Objective = "depth"
    clean: frozenset[int] = frozenset()
    """The qubits that start in 0."""
    ancillas: frozenset[int] = frozenset()
    """Those of them that were added. They are used last, and every scope has them in 0 between its operations."""
    simplifies_known_values: bool = True
    """If not, zeros serve only as spare qubits and for preparing states, and plain gates keep their whole unitary."""
    feed_forward: bool = False
    """Clean qubits may be measured, and the circuit corrected by the outcome."""
    turns: int = 1
    """The most times that the circuit runs."""
    is_in_while_loop: bool = False
    may_round: bool = True
    """Whether a typed angle or entry may be read as the exact one, and a matrix get Qiskit's rounded definition."""

    @property
    def may_approximate(self) -> bool:
        """No bound on the whole holds for an error that repeats without limit."""
        return self.budget.limit > 0 and (self.budget.is_per_rotation or not self.is_in_while_loop)

    def idle_qubits(self, circuit: Circuit) -> Wires:
        """They are 0 throughout. Ancillas come last."""
        clean = self.clean | self.ancillas
        used = {wire for each in circuit.operations for wire in each.wires} if clean else set()
        return tuple(sorted(clean - used, key=lambda qubit: (qubit in self.ancillas, qubit)))

    def inside(self, operation: ControlFlow) -> "LoweringSettings":
        turns = operation.turns if isinstance(operation, Loop) else 1
        return replace(
            self,
            width=operation.width,
            clean=frozenset(),
            ancillas=frozenset(
                place for place, wire in enumerate(operation.wires[: operation.width]) if wire in self.ancillas
            ),
            edges=local_edges(self.edges, operation.wires[: operation.width]),
            turns=self.turns * (turns or 1),
            is_in_while_loop=self.is_in_while_loop or turns is None,
            may_round=self.may_round and turns is not None,
        )


class Keeps(Enum):
    """What the result of a pass has in common with its input."""

    UNITARY = auto()
    """The unitary with its global phase, between any other operations."""
    ACTION_ON_CLEAN_INPUTS = auto()
    """The same on inputs whose clean qubits are 0."""
    UNITARY_WITHIN_BUDGET = auto()
    """The unitary, but for the error that the pass records in the budget."""


AnySettings = TypeVar("AnySettings", bound=Settings, contravariant=True)


class Pass(ABC, Generic[AnySettings]):
    """A pass's own parameters are its fields."""

    keeps: ClassVar[Keeps] = Keeps.UNITARY

    @property
    def name(self) -> str:
        return type(self).__name__

    @abstractmethod
    def run(self, circuit: Circuit, settings: AnySettings) -> Circuit: ...


def run_all(passes: Sequence[Pass[AnySettings]], circuit: Circuit, settings: AnySettings) -> Circuit:
    for each in passes:
        before, circuit = circuit, each.run(circuit, settings)
        if settings.trail:
            settings.trail.add(Step(each.name, before, circuit))
    return circuit


def scopes_of(circuit: Circuit, settings: LoweringSettings) -> Iterator[tuple[Circuit, LoweringSettings]]:
    """The circuit first, and then each body of control flow within it."""
    yield circuit, settings
    for operation in circuit.operations if circuit.holds(ControlFlow) else ():
        if isinstance(operation, ControlFlow):
            for body in operation.bodies:
                yield from scopes_of(body, settings.inside(operation))


def in_each_scope(
    change: Callable[[Circuit, LoweringSettings], Circuit], circuit: Circuit, settings: LoweringSettings
) -> Circuit:
    """Changes the circuit, and then each body of control flow within it."""
    changed = change(circuit, settings)
    if not circuit.holds(ControlFlow):
        return changed
    operations = [
        replace(each, bodies=tuple(in_each_scope(change, body, settings.inside(each)) for body in each.bodies))
        if isinstance(each, ControlFlow)
        else each
        for each in changed.operations
    ]
    result = Circuit(operations, changed.phase)
    if settings.trail:
        settings.trail.add(Step("", changed, result))
    return result


class ScopedPass(Pass[LoweringSettings]):
    """A pass that takes the circuit and each body of its control flow by itself."""

    def run(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        return in_each_scope(self.run_on_scope, circuit, settings)

    @abstractmethod
    def run_on_scope(self, circuit: Circuit, settings: LoweringSettings) -> Circuit: ...
