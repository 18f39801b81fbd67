"""Decides Clifford+T miters that hold gates with many controls, by substituting polynomials into a sum over paths.

Two circuits for such a gate borrow different qubits, so no linear change of variables turns one into the other. The
rules HH and ω of Amy, "Towards large-scale functional verification of universal quantum circuits", do: each sums out
one variable, and HH replaces another by a polynomial of any degree.

A monomial is the mask of its variables. The inputs are the lowest variables, and are never summed. Nor are the
outcomes of measurements, so one sum stands for every branch.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations

import numpy as np

from ..algebra.linalg import Placed, differ_by_phase
from ..ir.gates import standard_gates
from ..limits import Deadline
from .controls import controlled_x
from .decomposition import rotations_of
from .miter import Miter
from .rotation import Rotation

_MAX_WORK = 4_000_000
"""In variables of the terms that are changed, and in terms that are looked at."""
_HADAMARD = np.array(standard_gates()["h"].to_matrix())


class _UndecidedError(Exception):
    """A gate is not Clifford+T, or the work or the time is spent."""


def _variables(monomial: int) -> Iterator[int]:
    while monomial:
        yield (lowest := monomial & -monomial)
        monomial ^= lowest


class _PolynomialSum:
    """√2^scale times the sum of ω to the power of a polynomial, whose constant is dropped."""

    def __init__(self, width: int, max_work: int, deadline: Deadline) -> None:
        self.inputs, self.max_work, self.deadline = 2**width - 1, max_work, deadline
        self.terms: dict[int, int] = {}
        self.terms_with: dict[int, set[int]] = defaultdict(set)
        self.summed: dict[int, None] = {}
        self.outcomes = 0
        """The mask of those variables."""
        self.scale = self.work = 0
        self.has_zero = False
        """The sum is zero for some input."""
        self._last = 1 << width >> 1

    def new_variable(self) -> int:
        self._last <<= 1
        self.summed[self._last] = None
        return self._last

    def new_outcome(self) -> int:
        self._last <<= 1
        self.outcomes |= self._last
        return self._last

    def _spend(self, work: int) -> None:
        self.work += 1 + work
        if self.work > self.max_work or self.deadline.passed:
            raise _UndecidedError

    def add(self, monomial: int, eighths: int) -> None:
        self._spend(monomial.bit_count())
        before = self.terms.pop(monomial, 0)
        after = (before + eighths) % 8 if monomial else 0
        if after:
            self.terms[monomial] = after
        if bool(before) != bool(after):
            for variable in _variables(monomial):
                self.terms_with[variable] ^= {monomial}

    def add_parity(self, monomials: Iterable[int], eighths: int, factor: int = 0) -> None:
        """Adds eighths · factor · XOR of the monomials. As an integer, a XOR has (-2)^(k-1) for each product of k."""
        listed, size = list(monomials), 1
        while eighths % 8:
            for chosen in combinations(listed, size):
                product = factor
                for monomial in chosen:
                    product |= monomial
                self.add(product, eighths)
            eighths, size = -2 * eighths, size + 1

    def _take(self, variable: int) -> dict[int, int]:
        """Removes a variable, and gives its cofactor."""
        cofactor = {monomial ^ variable: self.terms[monomial] for monomial in self.terms_with[variable]}
        for monomial, eighths in cofactor.items():
            self.add(monomial | variable, -eighths)
        self.summed.pop(variable, None)
        self.outcomes &= ~variable
        return cofactor

    def _cost(self, variable: int, size: int) -> int:
        """The terms that it adds to put a XOR of this size in the variable's place."""
        self._spend(len(self.terms_with[variable]))
        halves, quarters, eighths = size, size + math.comb(size, 2), size + math.comb(size, 2) + math.comb(size, 3)
        coefficients = (self.terms[monomial] for monomial in self.terms_with[variable])
        return sum((eighths if each % 2 else quarters if each % 4 else halves) - 1 for each in coefficients)

    def _rules_out_inputs(self, parity: set[int]) -> bool:
        """Whether it is 1 for some input, whatever the outcomes are."""
        with_inputs = [monomial for monomial in parity if monomial & ~self.outcomes]
        return bool(with_inputs) and not any(monomial & ~self.inputs for monomial in with_inputs)

    def sum_out(self, variable: int, max_terms: int) -> None:
        """Does nothing if no rule applies, or if that would make more than about so many terms."""
        self._spend(len(self.terms_with[variable]))
        own = self.terms.get(variable, 0)
        if own % 2 or any(self.terms[each] != 4 for each in self.terms_with[variable] if each != variable):
            return
        parity = {monomial ^ variable for monomial in self.terms_with[variable]} - ({0} if own % 4 else set())
        if own % 4:
            if len(parity) ** 2 > max_terms:
                return
            self._take(variable)
            self.add_parity(parity, -own)
            self.scale += 1
            return
        in_products = everything = 0
        for monomial in parity:
            everything |= monomial
            if monomial.bit_count() > 1:
                in_products |= monomial
        solvable = everything & ~in_products & ~self.inputs
        if everything & ~self.outcomes:  # an outcome is solved for only in terms of others
            solvable &= ~self.outcomes
        if solvable:  # the sum is zero unless the parity is, which fixes one of its variables
            costs = {each: self._cost(each, len(parity) - 1) for each in _variables(solvable)}
            solved = min(costs, key=lambda each: (costs[each], -each))
            if costs[solved] > max_terms:
                return
            self._take(variable)
            for factor, eighths in self._take(solved).items():
                self.add_parity(parity - {solved}, eighths, factor)
        elif everything & ~self.inputs and not self._rules_out_inputs(parity):
            return
        else:
            self.has_zero |= bool(parity)
            self._take(variable)
        self.scale += 2


class _Wires:
    """Each wire is a XOR of variables, and of 1 if it holds the empty monomial. An H is deferred, as two cancel."""

    def __init__(self, width: int, clean: frozenset[int], total: _PolynomialSum) -> None:
        self._starts = [frozenset(() if qubit in clean else {1 << qubit}) for qubit in range(width)]
        self._sum, self._values = total, list(self._starts)
        self._pending_hadamards = set[int]()

    def _value(self, qubit: int) -> frozenset[int]:
        if qubit in self._pending_hadamards:
            self._pending_hadamards.remove(qubit)
            variable = self._sum.new_variable()
            self._sum.add_parity(self._values[qubit], 4, variable)
            self._sum.scale -= 1
            self._values[qubit] = frozenset({variable})
        return self._values[qubit]

    def _phase(self, qubits: Sequence[int], eighths: int) -> None:
        parity = frozenset[int]()
        for qubit in qubits:
            parity ^= self._value(qubit)
        self._sum.add_parity(parity, eighths)

    def _rotate(self, rotation: Rotation, qubits: Sequence[int]) -> None:
        if rotation.eighths % 1:
            raise _UndecidedError
        letters = {qubits[place]: rotation.axis.letter(place) for place in rotation.axis.support}
        off_diagonal = {qubit for qubit, letter in letters.items() if letter != "Z"}
        ys = [qubit for qubit, letter in letters.items() if letter == "Y"]
        for qubit in ys:
            self._phase([qubit], -2)
        self._pending_hadamards ^= off_diagonal
        self._phase(list(letters), int(rotation.eighths))
        self._pending_hadamards ^= off_diagonal
        for qubit in ys:
            self._phase([qubit], 2)

    def apply(self, gate: Placed) -> None:
        matrix, qubits = gate
        if len(qubits) == 1 and differ_by_phase(matrix, _HADAMARD):
            self._pending_hadamards ^= set(qubits)
        elif len(qubits) == 2 and np.array_equal(matrix, controlled_x(*qubits)[0]):
            self._values[qubits[1]] = self._value(qubits[0]) ^ self._value(qubits[1])
        elif (rotations := rotations_of(matrix)) is None:
            raise _UndecidedError
        else:
            for rotation in rotations:
                self._rotate(rotation, qubits)

    def close(self, records: frozenset[int]) -> None:
        """Keeps the paths that end where they began, but for the records, which end in the outcomes."""
        for qubit in range(len(self._values)):
            end = {self._sum.new_outcome()} if qubit in records else self._starts[qubit]
            self._sum.add_parity(self._value(qubit) ^ end, 4, self._sum.new_variable())
            self._sum.scale -= 2


def is_identity(miter: Miter, deadline: Deadline, max_work: int = _MAX_WORK, last_first: bool = False) -> bool | None:
    """Whether the product is exactly a phase, where the clean qubits are 0. None if the rules do not tell.

    With records, each outcome may have its own phase, and the outcomes' probabilities must add up to 1.
    The order in which variables are summed decides how large the polynomial grows, so ``last_first`` may do better.
    """
    gates, width, clean, records = miter
    total = _PolynomialSum(width, max_work, deadline)
    wires = _Wires(width, clean | records, total)
    with suppress(_UndecidedError):
        for gate in gates:
            wires.apply(gate)
        wires.close(records)
        max_terms = 1  # the cheap steps come first, since they often make the expensive ones cheap
        while total.summed and not total.has_zero:
            before = len(total.summed)
            for variable in sorted(total.summed, reverse=last_first):
                if variable in total.summed:
                    total.sum_out(variable, max_terms)
            max_terms = max(1, max_terms // 2) if len(total.summed) < before else 2 * max_terms
            if max_terms > _MAX_WORK:
                return None
        has_relative_phase = any(monomial & total.inputs for monomial in total.terms)
        return not (total.has_zero or has_relative_phase or total.scale + total.outcomes.bit_count())
    return None
