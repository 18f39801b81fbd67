"""Keeps Qiskit's record of the layout right when ancillas join a circuit."""

from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import PropertySet
from qiskit.transpiler import CouplingMap, Layout, PassManager
from qiskit.transpiler.basepasses import AnalysisPass
from qiskit.transpiler.passes import SetLayout

from ..errors import InvalidInputError
from .caller import passes_of


def record_ancillas(properties: PropertySet, dag: DAGCircuit, number: int) -> None:
    """For the last ``number`` qubits. They are no input qubits, so ``final_index_layout()`` leaves them out."""
    added = {qubit: index for index, qubit in enumerate(dag.qubits) if index >= dag.num_qubits() - number}
    if added and properties["original_qubit_indices"] is not None:
        properties["original_qubit_indices"] = properties["original_qubit_indices"] | added
    if added and (permutation := properties["virtual_permutation_layout"]) is not None:
        properties["virtual_permutation_layout"] = Layout(permutation.get_virtual_bits() | added)


class SetLayoutWithAncillas(AnalysisPass):
    """The caller's ``initial_layout`` names the circuit's own qubits. Each ancilla gets the nearest free qubit."""

    def __init__(self, given: Layout | list[int], coupling_map: CouplingMap | None) -> None:
        super().__init__()
        self._given, self._coupling_map = given, coupling_map

    def run(self, dag: DAGCircuit) -> None:
        ancillas = dag.qubits[dag.num_qubits() - self.property_set["quokka"]["ancillas_used"] :]
        own = dag.copy_empty_like()
        own.remove_qubits(*ancillas)
        setter = SetLayout(self._given)
        setter.run(own)
        layout = setter.property_set["layout"]
        taken = [layout[qubit] for qubit in own.qubits]
        for ancilla, place in zip(ancillas, self._free_places(taken, dag.num_qubits()), strict=False):
            if place in layout:  # a layout may fill the device with qubits that the circuit does not have
                del layout[place]
            layout[ancilla] = place
        self.property_set["layout"] = layout

    def _free_places(self, taken: list[int], width: int) -> list[int]:
        """The best first."""
        if not self._coupling_map:
            return sorted(set(range(width)) - set(taken))
        distances = self._coupling_map.distance_matrix
        free = sorted(set(self._coupling_map.physical_qubits) - set(taken))
        return sorted(free, key=lambda place: distances[place, taken].sum())


def placing_ancillas(stage: PassManager, coupling_map: CouplingMap | None) -> PassManager:
    """The layout stage for an ``initial_layout``."""
    first = passes_of(stage)[0]
    if not isinstance(first, SetLayout):
        raise InvalidInputError(
            "This layout_method cannot place ancillas beside an initial_layout; leave out one of the three."
        )
    stage.replace(0, SetLayoutWithAncillas(first.layout, coupling_map))
    return stage
