"""The Clifford gates that bring the strings of a layer onto one qubit each.

Each CX takes a letter off one string, and is chosen to take most off the others too, as in Rustiq (arXiv:2404.03280).
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ....ir.circuit import Gate
from ....ir.pauli import PauliString, set_bits

_MOST_CHOICES = 8
"""The qubits, free soonest, among which the next CX is chosen."""
_PRICE_OF_A_LAYER = 0.2
"""In letters, each of which takes one more CX."""

Frame = tuple[PauliString, ...]
"""One string, or two that anticommute."""


class Reduction(NamedTuple):
    gates: list[Gate]
    frames: list[Frame]
    """What the gates make of each frame: a Z, or an X and a Z, with their signs, on a qubit of its own."""
    undoing: list[Gate]


class _Reducer:
    """It holds the strings by qubit: each has a mask of the strings with an X or Y there, and one for Z or Y."""

    def __init__(self, strings: Sequence[PauliString]) -> None:
        self.gates: list[Gate] = []
        self._x, self._z = defaultdict[int, int](int), defaultdict[int, int](int)
        for place, string in enumerate(strings):
            for qubit in string.support:
                self._x[qubit] |= (string.x >> qubit & 1) << place
                self._z[qubit] |= (string.z >> qubit & 1) << place
        self._negative = sum(string.is_negative << place for place, string in enumerate(strings))
        self.supports = [set(string.support) for string in strings]
        self._times = defaultdict[int, int](int)
        self._taken: set[int] = set()

    def string(self, place: int) -> PauliString:
        x, z = (
            sum((column[qubit] >> place & 1) << qubit for qubit in self.supports[place])
            for column in (self._x, self._z)
        )
        return PauliString.hermitian(x, z).negated() if self._negative >> place & 1 else PauliString.hermitian(x, z)

    def _turn_to_z(self, place: int, qubit: int) -> None:
        x, z = self._x, self._z
        if x[qubit] & z[qubit] & 1 << place:
            self._negative ^= x[qubit] & ~z[qubit]
            z[qubit] ^= x[qubit]
            self.gates.append(Gate("sdg", (qubit,)))
        if x[qubit] & 1 << place:
            self._negative ^= x[qubit] & z[qubit]
            x[qubit], z[qubit] = z[qubit], x[qubit]
            self.gates.append(Gate("h", (qubit,)))
            self._times[qubit] += 1

    def _add_cx(self, control: int, target: int) -> None:
        x, z = self._x, self._z
        before = {qubit: x[qubit] | z[qubit] for qubit in (control, target)}
        self._negative ^= x[control] & z[target] & ~(x[target] ^ z[control])
        x[target] ^= x[control]
        z[control] ^= z[target]
        for qubit, strings in before.items():
            for place in set_bits(strings ^ (x[qubit] | z[qubit])):
                self.supports[place] ^= {qubit}
        self._times[control] = self._times[target] = 1 + max(self._times[control], self._times[target])
        self.gates.append(Gate("cx", (control, target)))

    def _price(self, pair: tuple[int, int]) -> float:
        """The letters that this CX adds to all strings, and a little for when it can start."""
        (control, target), x, z = pair, self._x, self._z
        before = (x[control] | z[control]).bit_count() + (x[target] | z[target]).bit_count()
        after = (x[control] | z[control] ^ z[target]).bit_count() + (x[target] ^ x[control] | z[target]).bit_count()
        return after - before + _PRICE_OF_A_LAYER * max(self._times[control], self._times[target])

    def _gather(self, place: int, pivot: int | None) -> int:
        """Turns the string into a Z on one qubit, which is the pivot if there is one."""
        qubits = self.supports[place]
        for qubit in sorted(qubits):
            self._turn_to_z(place, qubit)
        while len(qubits) > 1:
            earliest = sorted(qubits, key=lambda qubit: (self._times[qubit], qubit))
            # A qubit that holds an earlier string can only be a control.
            targets = [qubit for qubit in earliest if qubit not in self._taken][:_MOST_CHOICES]
            controls = [qubit for qubit in earliest if qubit != pivot and [qubit] != targets][:_MOST_CHOICES]
            self._add_cx(*min(((a, b) for a in controls for b in targets if a != b), key=self._price))
        return min(qubits)

    def reduce(self, places: range) -> None:
        pivot = self._gather(places[0], None)
        if len(places) == 2:
            self._gather(places[1], pivot)
        self._taken.add(pivot)


@lru_cache(maxsize=1024)  # a Trotter circuit repeats its layers
def reduction_of(frames: tuple[Frame, ...]) -> Reduction:
    """The strings of different frames commute, and all are independent."""
    reducer, places = _Reducer([string for frame in frames for string in frame]), list[range]()
    for frame in frames:
        start = places[-1].stop if places else 0
        places.append(range(start, start + len(frame)))
    left = list(places)
    while left:
        lightest = min(left, key=lambda each: len(reducer.supports[each[0]]) + len(reducer.supports[each[-1]]))
        left.remove(lightest)
        reducer.reduce(lightest)
    undoing = [Gate("s", gate.wires) if gate.key == "sdg" else gate for gate in reversed(reducer.gates)]
    return Reduction(reducer.gates, [tuple(map(reducer.string, each)) for each in places], undoing)
