import pytest
from helpers import DEFAULT_GATES, assert_equal, pairs_of, parse
from qiskit import transpile
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator

CIRCUIT = parse("ccx 0 1 2;cx 2 3;ccx 1 3 0;h 1;ccx 0 1 2", 4)
LINE = [[0, 1], [1, 2], [3, 2]]
every_level = pytest.mark.parametrize("level", range(4))


def both(level, **options):
    options |= {"optimization_level": level, "seed_transpiler": 0}
    return transpile(CIRCUIT, optimization_method="quokka", **options), transpile(CIRCUIT, **options)


@every_level
@pytest.mark.parametrize("basis", [DEFAULT_GATES, ("h", "t", "tdg", "cx"), ("h", "s", "sdg", "t", "tdg", "cz")])
def test_a_clifford_t_basis(level, basis):
    ours, usual = both(level, basis_gates=list(basis))
    assert set(ours.count_ops()) <= set(basis)
    assert ours.depth() < usual.depth()
    assert_equal(ours, CIRCUIT)


@every_level
@pytest.mark.parametrize("basis", [("rz", "sx", "x", "cz"), None])
def test_a_hardware_basis_and_none(level, basis):
    ours, _ = both(level, basis_gates=basis and list(basis))
    assert set(ours.count_ops()) <= set(basis or DEFAULT_GATES)
    assert_equal(ours, CIRCUIT)


@every_level
@pytest.mark.parametrize("is_backend", [False, True])
def test_after_routing(level, is_backend):
    backend = GenericBackendV2(4, coupling_map=LINE, seed=0)
    place = {"backend": backend} if is_backend else {"basis_gates": list(DEFAULT_GATES), "coupling_map": LINE}
    ours, _ = both(level, **place)
    assert set(ours.count_ops()) <= set(backend.operation_names if is_backend else DEFAULT_GATES)
    assert pairs_of(ours) <= set(map(tuple, LINE))
    assert Operator.from_circuit(ours).equiv(Operator(CIRCUIT))
