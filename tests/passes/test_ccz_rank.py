"""Forms of lower rank against truth tables, and the circuits that come from them against Qiskit's Operator."""

import random
from itertools import combinations, product

import pytest
from circuit_helpers import imported, run_pass
from helpers import DEFAULT_GATES, assert_equal, parse, random_word, t_count
from qiskit import QuantumCircuit, transpile

from qiskit_quokka.kernels.cubic_forms import cubic_form, with_cubic_form
from qiskit_quokka.kernels.rotation_lists import RotationList
from qiskit_quokka.limits import NO_DEADLINE
from qiskit_quokka.passes import todd
from qiskit_quokka.passes.ccz_rank import lowest_rank_forms
from qiskit_quokka.passes.todd import ReduceRotations


def lowered(circuit):
    return transpile(circuit, basis_gates=list(DEFAULT_GATES), optimization_level=0)


def cubic_part(terms, width):
    """A monomial's coefficient is the sum of the function over the inputs that set no other variable."""

    def value(bits):
        return sum(all((bits & parity).bit_count() % 2 for parity in term) for term in terms)

    triples = combinations([1 << variable for variable in range(width)], 3)
    return {each for each in triples if sum(value(sum(bits)) for bits in product(*((0, bit) for bit in each))) % 2}


def polynomial_product(size):
    return [(i, size + j, 2 * size + i + j) for i in range(size) for j in range(size)]


@pytest.mark.parametrize("seed", range(5))
def test_a_random_form_stays_the_same(seed):
    monomials = random.Random(seed).sample(list(combinations([1 << variable for variable in range(7)], 3)), 15)
    forms = lowest_rank_forms(monomials, 3e4, NO_DEADLINE)
    assert forms
    assert forms == lowest_rank_forms(monomials, 3e4, NO_DEADLINE)
    for form in forms:
        assert len(form) <= 5  # the greatest rank on seven variables
        assert cubic_part(form, 7) == set(monomials)


@pytest.mark.parametrize(("size", "rank"), [(2, 3), (3, 6), (4, 9)])
def test_polynomials_multiply_at_karatsubas_rank_on_shuffled_variables(size, rank):
    width = 4 * size - 1
    bits = random.Random(size).sample([1 << variable for variable in range(width)], width)
    monomials = [tuple(sorted(bits[variable] for variable in each)) for each in polynomial_product(size)]
    form = lowest_rank_forms(monomials, 3e5, NO_DEADLINE)[0]
    assert len(form) == rank
    assert cubic_part(form, width) == set(monomials)


@pytest.mark.parametrize("monomials", [[], [(1, 2, 4)], [(1, 2, 4), (8, 16, 32)]])
def test_a_form_of_least_rank_gives_nothing(monomials):
    assert lowest_rank_forms(monomials, 1e4, NO_DEADLINE) == []


@pytest.mark.parametrize(("text", "count"), [("ccx 0 1 2; ccx 0 3 2;", 2), ("ccx 0 1 2; t 0;", 0), ("h 0;", 0)])
def test_only_a_product_of_cczs_is_a_cubic_form(text, count):
    assert len(cubic_form(RotationList.of(imported(lowered(parse(text, 4)))))) == count


@pytest.mark.parametrize("terms", [[], [(1, 2, 8)]])
def test_another_form_is_refused(terms):
    rotations = RotationList.of(imported(lowered(parse("ccx 0 1 2;", 3))))
    with pytest.raises(RuntimeError, match="do not make the list's cubic form"):
        with_cubic_form(rotations, terms)


@pytest.mark.parametrize("seed", range(8))
def test_a_rewritten_run_keeps_the_unitary(seed, monkeypatch):
    before, after = (random_word(f"{seed} {side}", 6, 6, ("h", "s", "cx", "x")) for side in range(2))
    run = random_word(seed, 6, 24, ("ccz", "ccz", "cx", "x"))
    circuit = lowered(before.compose(run).compose(after).compose(random_word(seed, 6, seed % 3, ("ccx",))))
    rewritten = []

    def shortest(self, given, deadline):
        forms = lowest_rank_forms(cubic_form(given), 1e4, deadline)
        rewritten.extend(with_cubic_form(given, form) for form in forms)
        return rewritten[0] if rewritten else given

    monkeypatch.setattr(todd.ReduceRotations, "_shortest", shortest)
    result = run_pass(ReduceRotations(work=0, patience=0, networks=1), circuit)
    assert_equal(result, circuit)
    if seed % 3 == 0:  # a Toffoli gate after the run may share its group, and then that is not cubic
        assert rewritten
        assert t_count(result) <= 3 * 7  # the greatest rank on six variables


def test_todd_gets_further_from_a_low_rank():
    circuit = QuantumCircuit(19)
    for wires in polynomial_product(5):
        circuit.ccx(*wires)
    plain, helped = (
        t_count(run_pass(ReduceRotations(work=4e5, patience=4, networks=1, flips=flips), lowered(circuit)))
        for flips in (0, 1e6)
    )
    assert helped < plain
