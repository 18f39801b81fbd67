"""Least depth and fewest T gates for partial specifications, against a list of all products."""

import itertools
import random
from functools import cache

import numpy as np
import pytest
from helpers import DEFAULT_GATES, GATES, matrix_of, random_layers, t_count, write_script
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, random_statevector, random_unitary
from scipy.linalg import expm

from qiskit_quokka import InvalidInputError
from qiskit_quokka.frontend.specifications import specification_of
from qiskit_quokka.ir.circuit import depth_of
from qiskit_quokka.ir.gate_set import GateSet
from qiskit_quokka.ir.specification import Specification
from qiskit_quokka.limits import NO_DEADLINE, Deadline, Limit
from qiskit_quokka.search.depth import Searcher
from qiskit_quokka.solvers.bundled import executable

EXACT = 1e-12
KINDS = [  # width, inputs, relative
    (1, 0, False),
    (1, 1, True),
    (2, 0, False),
    (2, 1, False),
    (2, 1, True),
    (2, 2, True),
    (3, 0, False),
    (3, 1, False),
    (3, 2, False),
    (3, 2, True),
    (3, 3, True),
    (4, 0, False),
]


def search(wanted, names=DEFAULT_GATES, tolerance=EXACT, work=None, max_depth=None, edges=None, **settings):
    return Searcher(GateSet.of(names), **settings).search(wanted, edges, tolerance, NO_DEADLINE, work, max_depth)


def measures(circuit):
    return depth_of(circuit.operations), sum(gate.key in ("t", "tdg") for gate in circuit.operations)


def random_names(generator, width):
    names = ["h", *generator.sample(["t", "tdg"], generator.randint(1, 2) if width < 4 else 1)]
    names += generator.sample(["s", "sdg", "x", "z", "sx"], {1: 2, 2: 2, 3: 1, 4: 0}[width])
    return (*names, generator.choice(["cx", "cz", "iswap"])) if width > 1 else tuple(names)


@cache
def layers_of(names, width):
    """The matrix and T-count of each set of gates on disjoint qubits."""
    placed = [(name, on) for name in names for on in itertools.permutations(range(width), GATES[name].num_qubits)]
    circuits = [(QuantumCircuit(width), set())]
    for name, on in placed:
        for circuit, busy in list(circuits):
            if busy.isdisjoint(on):
                circuits.append((circuit.compose(GATES[name], on), busy | set(on)))
    return np.array([Operator(each).data for each, _ in circuits]), [t_count(each) for each, _ in circuits]


def levels_of(names, width, inputs, most=12_000):
    """For each depth, the columns of all circuits no deeper, and their fewest T gates. No phase is merged."""
    matrices, counts = layers_of(names, width)
    columns, fewest = np.eye(2**width, dtype=complex)[None, :, : 2**inputs], np.zeros(1, dtype=int)
    levels = [(columns, fewest)]
    while len(columns) * len(matrices) <= most * 4 and len(levels) <= 8:
        columns = (matrices[:, None] @ columns[None]).reshape(-1, *columns.shape[1:])
        fewest = np.add.outer(counts, fewest).ravel()
        keys, kept = np.round(columns, 8) + 0.0, {}
        for index in np.argsort(fewest):
            kept.setdefault(keys[index].tobytes(), index)
        columns, fewest = columns[list(kept.values())], fewest[list(kept.values())]
        levels.append((columns, fewest))
    return levels


def infidelities(columns, wanted):
    overlaps = np.einsum("wij,ij->wj", columns, wanted.columns.conj())
    return 1 - ((np.abs(overlaps) ** 2).mean(axis=1) if wanted.relative else np.abs(overlaps.mean(axis=1)) ** 2)


def best_of(levels, wanted, tolerance):
    for depth, (columns, fewest) in enumerate(levels):
        if (within := infidelities(columns, wanted) <= tolerance).any():
            return depth, fewest[within].min()
    return None


@pytest.mark.parametrize(("width", "inputs", "relative"), KINDS)
def test_depth_and_t_count_are_least(width, inputs, relative):
    seed = 100 * width + 10 * inputs + relative
    generator, numbers = random.Random(seed), np.random.default_rng(seed)
    names = random_names(generator, width)
    levels = levels_of(names, width, inputs)
    deepest = levels[-1][0]
    for number in range(6):
        encoding = "pb" if number == 0 else "auto"
        phases = np.exp(1j * numbers.uniform(0, 6, 2**inputs if relative else 1))
        wanted = Specification(deepest[generator.randrange(len(deepest))] * phases, relative)
        assert measures(search(wanted, names, encoding=encoding).circuit) == best_of(levels, wanted, EXACT)

        wanted = Specification(random_unitary(2**width, seed=seed + number).data[:, : 2**inputs], relative)
        errors = np.sort(infidelities(deepest, wanted))
        if width < 3 or number in (1, 2):
            tolerance = errors[number * number % len(errors)] + 1e-9
            assert measures(search(wanted, names, tolerance).circuit) == best_of(levels, wanted, tolerance)
            missed = search(wanted, names, errors[0] - 1e-9, max_depth=len(levels) - 1)
            assert missed.circuit is None
            assert missed.limit is None or missed.lower_bound == len(levels)


@pytest.mark.parametrize(("width", "inputs", "relative"), [*KINDS[2:], (5, 0, False)])
def test_the_sieve_misses_nothing_at_the_edge_of_its_tolerance(width, inputs, relative):
    """Past 1e-8 the halves are joined in another way, so each search checks the other."""
    for seed in range(4):
        numbers = np.random.default_rng(seed)
        columns = Operator(random_layers(seed, width, {2: 9, 3: 4, 4: 3, 5: 3}[width])).data[:, : 2**inputs]
        noise = numbers.normal(size=(2**width, 2**width, 2)) @ [1, 1j]
        noise += noise.conj().T
        for_scale = infidelities(columns[None], Specification(expm(1e-5j * noise) @ columns, relative))[0]
        wanted = Specification(expm(1e-5j * np.sqrt(0.98e-8 / for_scale) * noise) @ columns, relative)
        sieved, joined = (search(wanted, tolerance=tolerance).circuit for tolerance in (0.99e-8, 1.01e-8))
        assert measures(sieved) == measures(joined)


def test_a_toffoli_up_to_relative_phase():
    outcome = search(specification_of(GATES["ccx"], up_to="relative_phase"))
    assert (measures(outcome.circuit), outcome.lower_bound, outcome.limit) == ((8, 4), 8, None)


def test_a_coupling_map_counts():
    bell_at_the_ends = specification_of(np.array([1, 0, 0, 0, 0, 1, 0, 0]) / 2**0.5)
    assert search(bell_at_the_ends).lower_bound == 2
    assert search(bell_at_the_ends, edges=frozenset({(0, 1), (1, 2)})).lower_bound == 4


def test_a_finite_group_is_exhausted():
    outcome = search(specification_of(matrix_of("h 0;t 0;cx 0 1", 2)[:, 0]), ("h", "s", "cx"))
    assert (outcome.circuit, outcome.limit) == (None, None)


def test_the_limits_leave_a_bound():
    wanted = specification_of(random_statevector(8, seed=1))
    bounds = [search(wanted, work=work) for work in (1e3, 1e5)]
    assert [outcome.limit for outcome in bounds] == [Limit.WORK] * 2
    assert 0 < bounds[0].lower_bound < bounds[1].lower_bound
    assert search(wanted, work=1e5, threads=1) == bounds[1]
    timed = Searcher(GateSet.of(DEFAULT_GATES)).search(wanted, None, EXACT, Deadline.after(0.1), None)
    assert (timed.circuit, timed.limit) == (None, Limit.TIME)
    cramped = search(wanted, memory_limit=16)
    assert (cramped.limit, cramped.lower_bound > 5) == (Limit.MEMORY, True)


def test_threads_do_not_change_the_circuit():
    wanted = specification_of(random_statevector(4, seed=2))
    assert search(wanted, tolerance=2e-2, threads=1) == search(wanted, tolerance=2e-2, threads=3)


@pytest.mark.parametrize(("inputs", "relative"), [(0, False), (1, False), (2, True)])
def test_an_outside_solver_finds_the_same_depth(tmp_path, inputs, relative):
    general = write_script(tmp_path / "general", f'exec "{executable()}" --engine general "$@"')
    wanted = Specification(matrix_of("h 0;t 0;cx 0 1;t 1", 2)[:, : 2**inputs], relative)
    names = ("h", "t", "cx")
    assert search(wanted, names, solver=general).lower_bound == search(wanted, names).lower_bound


@pytest.mark.parametrize(
    ("encoding", "relative", "message"),
    [
        ("cb", True, "'cb' cannot leave relative phases free; use encoding='pb'"),
        ("pb-linear-cyclic", True, "cannot leave relative phases free"),
        ("pb-linear-cyclic", False, "needs a whole unitary"),
    ],
)
def test_an_encoding_that_does_not_apply(encoding, relative, message):
    with pytest.raises(InvalidInputError, match=message):
        search(Specification(np.eye(4, 2, dtype=complex), relative), encoding=encoding)
