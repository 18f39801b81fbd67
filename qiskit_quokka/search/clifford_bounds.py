"""What a tableau rules out with no search."""

import math
from itertools import permutations

import numpy as np

from ..errors import ImpossibleError
from ..ir.clifford import CliffordFrame
from ..ir.coupling import Edges
from ..ir.gate_set import GateSet
from ..ir.pauli import PauliString
from ..ir.tableaus import placed_frame


def _distances(width: int, edges: Edges) -> np.ndarray:
    """A gate acts on both of its qubits, so an edge counts both ways."""
    distances = np.where(np.eye(width), 0, math.inf)
    for a, b in permutations(range(width), 2) if edges is None else edges:
        distances[a, b] = distances[b, a] = 1
    for via in range(width):
        distances = np.minimum(distances, distances[:, [via]] + distances[[via]])
    return distances


def spreading_bound(target: CliffordFrame, gate_set: GateSet, edges: Edges) -> int:
    """A depth that any circuit needs, of Clifford gates or not, to spread each qubit over those that it affects.

    Raises ImpossibleError if the gates cannot join them.
    """
    width = target.width
    widest = max((each.gate.num_qubits for each in gate_set.members if each.gate.num_qubits <= width), default=1)
    distances = _distances(width, edges if widest > 1 else frozenset())
    bound = int(target != CliffordFrame.identity(width))
    for frame in (target, target.inverse()):
        for qubit, (x_image, z_image) in enumerate(zip(frame.x_images, frame.z_images, strict=True)):
            cone = {qubit, *x_image.support, *z_image.support}
            if apart := sorted(other for other in cone if math.isinf(distances[qubit, other])):
                raise ImpossibleError(
                    f"The target entangles the qubit {qubit} with the qubits {apart}, but no gate of {gate_set} joins "
                    "them; add a two-qubit gate to gate_set, or an edge to coupling_map."
                )
            while widest**bound < len(cone) or (widest - 1) * bound < distances[qubit, list(cone)].max():
                bound += 1
    return bound


def _number(pauli: PauliString, width: int) -> int:
    return pauli.x | pauli.z << width | pauli.is_negative << 2 * width


def _moves(frame: CliffordFrame) -> np.ndarray:
    """The number of the image of each signed Pauli string."""
    width = frame.width
    x, z, phase = np.zeros((3, 1), dtype=np.int64)
    for image in (*frame.x_images, *frame.z_images):  # as PauliString.times, on all the products so far
        phase = np.append(phase, phase + image.phase + 2 * np.bitwise_count(z & image.x))
        x, z = np.append(x, x ^ image.x), np.append(z, z ^ image.z)
    strings = np.arange(4**width)
    is_negative = (phase + np.bitwise_count(strings & strings >> width) - np.bitwise_count(x & z)) % 4 // 2
    images = x | z << width | is_negative << 2 * width
    return np.append(images, images ^ 4**width)


def check_orbits(target: CliffordFrame, gate_set: GateSet, edges: Edges) -> None:
    """Raises ImpossibleError if no gates of a set of Cliffords take some X or Z to its image."""
    from scipy.sparse import coo_array, csgraph  # slow to import, and seldom needed

    width = target.width
    orbits = np.arange(2 * 4**width)
    for gate in gate_set.placements(width, edges):
        moved = orbits[_moves(placed_frame(gate_set.by_key[gate.key], gate.wires, width))]
        links = coo_array((np.ones(len(orbits)), (orbits, moved)), shape=(orbits.max() + 1,) * 2)
        orbits = csgraph.connected_components(links, directed=False)[1][orbits]
    for letter, images in (("X", target.x_images), ("Z", target.z_images)):
        for qubit, image in enumerate(images):
            if orbits[_number(PauliString.single(letter, qubit), width)] != orbits[_number(image, width)]:
                raise ImpossibleError(
                    f"The target takes {letter} on qubit {qubit} to {image.to_label(width)}, which no circuit of "
                    f"{gate_set} does{'' if edges is None else ' on this coupling map'}; add gates to gate_set, such "
                    "as 'h', 's' and 'cx'."
                )
