"""The last stage of optimising: which windows go to the beam search and to python-sat, on a map and on all pairs."""

from dataclasses import dataclass

from ..ir.circuit import Circuit
from ..ir.cost import Cost
from ..ir.objectives import Objective
from ..passes.clifford_windows import CLIFFORD_GATES, LINEAR_GATES, REAL_GATES, FitCliffords
from ..passes.parities import FitParities
from ..passes.rerouting import Reroute
from ..passes.settings import Pass, Settings, run_all
from ..passes.windows import Shape
from .control import Passes

# Other shapes cut the circuit in other places, so each sweep finds something that the last could not.
_ON_A_MAP = (Shape(9, 22), Shape(8, 24), Shape(10, 16), Shape(8, 32), Shape(10, 20), Shape(7, 28))
_WITHOUT_T_GATES = (Shape(8, 40), Shape(8, 40), Shape(10, 20))
_MOST_BROADENING = 40  # a window of eight wires then takes about a tenth of a second
_LINEAR_BROADENING = 4  # with CX gates alone a state holds only the outputs, and is that much quicker to score
_LEAST_CX_PER_WIRE = 2  # a sparser circuit, such as a chain, leaves a broad beam nothing to find
_ON_ALL_PAIRS = (Shape(6, 16), Shape(6, 16))
# About the largest that python-sat settles in a few thousand conflicts.
_LINEAR = (Shape(7, 12), Shape(6, 16), Shape(7, 10), Shape(8, 10))
_CLIFFORD = (Shape(4, 8), Shape(5, 8), Shape(4, 10))


@dataclass(frozen=True)
class WindowBudget:
    turns: int
    breadth: int
    """Of the beam."""
    gates: int
    """The most that the beam search sweeps in a turn, on a coupling map. A longer circuit gets one sweep."""
    gates_on_all_pairs: int
    """There it has less to gain, and a longer circuit gets none."""
    longest: int
    """The most gates in a circuit that gets any windows."""
    conflicts: int
    """For each kind of long Clifford window in a turn."""

    def passes(self, cost: Cost, width: int, is_on_a_map: bool) -> Passes:
        conflicts = self.conflicts
        if not is_on_a_map:  # the formulas are larger, and the regions were rebuilt nearly as well as they can be
            conflicts //= 3
        elif cost.t_count:  # T gates cut the windows short, and the other half would gain under 1% of the depth
            conflicts //= 2
        long_windows = [
            FitCliffords(LINEAR_GATES, _LINEAR, least_layers=7, conflicts=conflicts, conflicts_per_question=5000),
            FitCliffords(CLIFFORD_GATES, _CLIFFORD, least_layers=7, conflicts=conflicts, conflicts_per_question=1000),
        ]
        if not is_on_a_map:
            reroute = Reroute(_ON_ALL_PAIRS, self.breadth // 2, self.gates_on_all_pairs)
            return [reroute, *long_windows] if cost.size <= self.gates_on_all_pairs else long_windows
        # The beam search keeps every H. SAT can turn CX gates round, which takes an H off the critical path.
        short_windows = FitCliffords(
            REAL_GATES, (Shape(4, 8),), least_layers=3, conflicts=conflicts // 2, conflicts_per_question=400
        )
        rerouting = [Reroute(_ON_A_MAP, self.breadth, self.gates)]
        if not cost.t_count and cost.size < self.gates and cost.cx_count > _LEAST_CX_PER_WIRE * width:
            # A Clifford circuit is short by now, so the same work buys a far broader beam.
            breadth = self.breadth * min(_MOST_BROADENING, self.gates // cost.size)
            if cost.cx_count == cost.size:
                breadth *= _LINEAR_BROADENING
            rerouting.append(Reroute(_WITHOUT_T_GATES, breadth, self.gates))
        return [*rerouting, *long_windows, short_windows]


@dataclass(frozen=True)
class FitWindows(Pass[Settings]):
    """No deeper, with no more T gates, and no worse by the objective. The gate set must hold the core gates."""

    budget: WindowBudget
    objective: Objective

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        if settings.keeps_pairs or len(circuit.operations) > self.budget.longest:
            return circuit
        width = len({wire for each in circuit.operations if len(each.wires) > 1 for wire in each.wires})
        passes = self.budget.passes(settings.cost(circuit), width, is_on_a_map=settings.edges is not None)
        for one in [*passes] * self.budget.turns:
            if settings.deadline.passed:
                break
            found = run_all([one], circuit, settings)
            if found is circuit:
                continue
            # Both searches may leave needless gates on wires with slack, which the parity tables remove.
            found = run_all([FitParities()], found, settings)
            cost, given = settings.cost(found), settings.cost(circuit)
            if cost.is_no_worse_than(given) and cost.rank(self.objective) < given.rank(self.objective):
                circuit = found
        return circuit
