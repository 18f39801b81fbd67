"""Core gates for a unitary that is exact but for what follows it on each wire.

What follows is unknown, so the search works on something that it does not change. For a rotation about Z after a run U,
that is the axis U†ZU. For any runs after a block on two qubits, it is a subspace: such a block is a rotation of six
dimensions, in which runs turn the first three and the last three among themselves. In both pictures a Clifford permutes
coordinates, and a T gate turns two of them by π/4. So T gates are peeled off the start until no denominator is left.
"""

import heapq
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ...algebra.linalg import Indices, Matrix
from ...algebra.pauli_basis import Reals
from ...ir.circuit import Gate
from ...ir.core import CORE
from ...ir.pauli import PauliString
from .denominators import exponents, with_conjugate

_TO_Z = {"Z": (), "X": ("h",), "Y": ("s", "h")}
"""The gates that bring each axis to ±Z."""
_PAULIS = np.array([PauliString.from_label(letter).to_matrix(1) for letter in "XYZ"])
_YY = PauliString.from_label("YY").to_matrix(2)
_SIX = np.array(
    [np.kron(np.eye(2), each) @ _YY for each in _PAULIS] + [1j * np.kron(each, np.eye(2)) @ _YY for each in _PAULIS]
)
"""A basis of the antisymmetric matrices, in which M ↦ U M Uᵀ is real if U has the determinant 1."""
_BEAM_WIDTH = 12
_DEEP_EXPONENT = 8
"""That of rows whose projector may be lost in the noise of angles that are typed to eight digits."""
_CX_COST = 10  # in gates on one qubit


class Peeled(NamedTuple):
    gates: tuple[Gate, ...]
    matrix: Matrix


class _Steps(NamedTuple):
    """For each Pauli string, gates that bring it to one qubit's Z and then apply T."""

    gates: list[list[Gate]]
    rotations: Reals
    """Theirs, and then the conjugates of those."""


def _in_three_dimensions(unitary: Matrix) -> Reals:
    return np.asarray((_PAULIS.conj().reshape(3, 4) @ (unitary @ _PAULIS @ unitary.conj().T).reshape(3, 4).T).real / 2)


def _in_six_dimensions(unitary: Matrix) -> Reals:
    turned = unitary @ _SIX @ unitary.T / np.sqrt(np.linalg.det(unitary))
    return np.asarray((_SIX.conj().reshape(6, 16) @ turned.reshape(6, 16).T).real / 4)


def _rotation_of(gates: Sequence[Gate], width: int) -> Reals:
    return (_in_three_dimensions if width == 1 else _in_six_dimensions)(CORE.matrix_of(gates, width))


@cache
def _steps(width: int) -> _Steps:
    strings = sorted(map(PauliString.from_dense_index, range(1, 4**width)), key=lambda string: string.weight)
    steps = []
    for string in strings:
        gates = [Gate(key, (qubit,)) for qubit in string.support for key in _TO_Z[string.letter(qubit)]]
        if string.weight == 2:
            gates.append(Gate("cx", (0, 1)))
        steps.append([*gates, Gate("t", string.support[-1:])])
    return _Steps(steps, np.stack([_exact(_rotation_of(gates, width)) for gates in steps], axis=1))


def _exact(array: Reals) -> Reals:
    pair = with_conjugate(array)
    assert pair is not None
    return pair


def _rounded(array: Reals) -> tuple[int, ...]:
    return tuple(np.rint(array).astype(int).tolist())


@cache
def _last_cliffords(width: int) -> dict[tuple[int, ...], list[Gate]]:
    """The cheapest gates that bring an axis to Z, or a subspace to the first. Its key says which coordinates it has."""
    gates = [Gate(key, (qubit,)) for key in ("h", "s", "sdg") for qubit in range(width)]
    gates += [Gate("cx", (0, 1))] if width == 2 else []
    undoing = {gate: _rotation_of([gate], width).T for gate in gates}
    if width == 2:  # a subspace has no sign
        undoing = {gate: np.abs(rotation) for gate, rotation in undoing.items()}
    found: dict[tuple[int, ...], list[Gate]] = {}
    queue: list[tuple[int, tuple[int, ...], list[Gate]]] = [(0, (0, 0, 1) if width == 1 else (1, 1, 1, 0, 0, 0), [])]
    while queue:
        cost, key, later = heapq.heappop(queue)
        if key not in found:
            found[key] = later
            for gate, rotation in undoing.items():
                price = _CX_COST if gate.key == "cx" else 1
                heapq.heappush(queue, (cost + price, _rounded(rotation @ key), [gate, *later]))
    return found


def up_to_z_rotation(run: Matrix) -> Peeled | None:
    """Gates with the fewest T, after which only a rotation about Z is missing. The caller measures by how much."""
    axis = with_conjugate(_in_three_dimensions(run)[2])
    return None if axis is None else _peeled_axis(axis.tobytes())


@lru_cache(maxsize=4096)
def _peeled_axis(key: bytes) -> Peeled:
    axis, steps, gates = np.frombuffer(key).reshape(2, 3), _steps(1), list[Gate]()
    for _ in range(exponents(axis).max()):  # one of the steps always lowers it by one
        turned = np.einsum("csij,cj->csi", steps.rotations, axis)
        best = exponents(turned).max(axis=1).argmin()
        axis = turned[:, best]
        gates += steps.gates[best]
    gates += _last_cliffords(1)[_rounded(axis[0])]
    return Peeled(tuple(gates), CORE.matrix_of(gates, 1))


def up_to_runs(block: Matrix) -> Peeled | None:
    """Gates with few T, after which only a run on each wire is missing. The caller measures by how much."""
    rows = _in_six_dimensions(block)[:3]
    projector = with_conjugate(rows.T @ rows)
    return None if projector is None else _peeled_projector(projector.tobytes())


@lru_cache(maxsize=4096)
def _peeled_projector(key: bytes) -> Peeled | None:
    ends = _beam_search(np.frombuffer(key).reshape(2, 6, 6), is_projector=True)
    if not ends:
        return None
    gates = min((path + _last_cliffords(2)[_rounded(end.diagonal())] for path, end in ends), key=_cost)
    return Peeled(tuple(gates), CORE.matrix_of(gates, 2))


def deep_up_to_runs(block: Matrix, following: Matrix) -> Peeled | None:
    """A projector has twice the exponent of its rows, so a double's digits show only half as many T gates.

    The runs that follow the block end at a CX, so they leave a row exact on each wire. Those are peeled first.
    """
    rows = [row for row in map(with_conjugate, _in_six_dimensions(following @ block)) if row is not None]
    is_deep = any(exponents(row).max() >= _DEEP_EXPONENT for row in rows)
    ends = _beam_search(np.stack(rows, axis=1), is_projector=False) if is_deep else []
    if not ends:
        return None
    first = ends[0].gates
    start = CORE.matrix_of(first, 2)
    rest = up_to_runs(block @ start.conj().T)
    return rest and Peeled((*first, *rest.gates), rest.matrix @ start)


class _End(NamedTuple):
    gates: list[Gate]
    array: Reals
    """What they leave, which holds only integers."""


def _beam_search(array: Reals, is_projector: bool) -> list[_End]:
    """The ends that it reaches first, for a projector or for rows, with their conjugates."""
    steps = _steps(2)
    rotations = steps.rotations[:, None]
    beam, paths = array[:, None], [list[Gate]()]
    sizes = exponents(beam).sum(axis=(1, 2))
    for _ in range(3 * exponents(array).max() + 1):  # a layer has up to three T gates
        if not sizes[0]:
            return [_End(paths[place], beam[0, place]) for place in np.flatnonzero(sizes == 0)]
        turned = beam[:, :, None] @ rotations.swapaxes(-1, -2)
        turned = (rotations @ turned if is_projector else turned).reshape(2, -1, *array.shape[1:])
        sizes = exponents(turned).sum(axis=(1, 2))
        kept = _least_distinct(turned[0], sizes)
        origins = (divmod(place, len(steps.gates)) for place in kept)
        beam, sizes, paths = turned[:, kept], sizes[kept], [paths[path] + steps.gates[step] for path, step in origins]
    return []


def _least_distinct(arrays: Reals, sizes: Indices) -> list[int]:
    """Steps that commute give arrays that differ by a Clifford, and so have the same entries but for their signs."""
    places: dict[bytes, int] = {}
    for place in np.argsort(sizes, kind="stable").tolist():
        places.setdefault(np.sort(np.abs(arrays[place]), axis=None).round(9).tobytes(), place)
        if len(places) == _BEAM_WIDTH:
            break
    return list(places.values())


def _cost(gates: Sequence[Gate]) -> int:
    return sum(_CX_COST if gate.key == "cx" else 1 for gate in gates)
