import io

import pytest
from qiskit import QuantumCircuit, qpy
from qiskit.transpiler import CouplingMap, PassManager, StagedPassManager
from qiskit.utils import should_run_in_parallel

from qiskit_quokka import InvalidInputError, QuokkaResynthesis, generate_quokka_pass_manager

T_COUNTS = [3, 1, 2]


def circuits():
    made = [QuantumCircuit(3, metadata={"count": count} if count > 1 else None) for count in T_COUNTS]
    for circuit, count in zip(made, T_COUNTS, strict=True):
        for _ in range(count):
            circuit.h(0)
            circuit.t(0)
        circuit.cx(0, 2)
    return made


@pytest.fixture(params=[False, True], ids=["in turn", "in parallel"])
def is_parallel(request):
    with should_run_in_parallel.override(request.param):
        yield request.param


@pytest.mark.parametrize("device", [{}, {"coupling_map": CouplingMap.from_line(3)}], ids=["free", "routed"])
def test_the_preset_lists_a_report_for_each_circuit(is_parallel, device):
    manager, given = generate_quokka_pass_manager(1, **device), circuits()
    assert isinstance(manager, StagedPassManager)
    results = manager.run(given, num_processes=2)
    assert [report["t_count_after"] for report in manager.reports] == T_COUNTS
    assert manager.property_set["quokka"] == (None if is_parallel else manager.reports[-1])
    assert [each.metadata for each in results] == [each.metadata for each in given]
    assert [each.metadata for each in given] == [each.metadata for each in circuits()]
    assert not [name for result in results for name in vars(result) if "quokka" in name]


def test_the_reports_are_those_of_the_last_run():
    manager = generate_quokka_pass_manager(0)
    assert manager.reports == []
    manager.run(circuits(), num_processes=1)
    manager.run(circuits()[0])
    assert manager.reports == [manager.property_set["quokka"]]
    assert manager.run([]) == manager.reports == []


def test_there_is_no_report_where_qiskits_result_is_kept():
    manager = generate_quokka_pass_manager(1, basis_gates=["rz", "sx", "cx"])
    manager.run([QuantumCircuit(1)])
    assert manager.reports == [None]


def test_the_pass_puts_each_report_into_its_result(is_parallel):
    given = circuits()
    results = PassManager([QuokkaResynthesis(effort=0, report_in_metadata=True)]).run(given, num_processes=2)
    file = io.BytesIO()
    qpy.dump(results, file)
    file.seek(0)
    for batch in (qpy.load(file), results):
        assert [each.metadata.pop("quokka")["t_count_after"] for each in batch] == T_COUNTS
        assert [each.metadata for each in batch] == [each.metadata for each in circuits()]


def test_the_input_keeps_its_metadata():
    circuit = circuits()[0]
    assert "quokka" in QuokkaResynthesis(effort=0, report_in_metadata=True)(circuit).metadata
    assert QuokkaResynthesis(effort=0)(circuit).metadata == circuit.metadata == {"count": 3}


def test_a_bad_choice_is_refused():
    with pytest.raises(InvalidInputError, match="report_in_metadata must be True or False"):
        QuokkaResynthesis(report_in_metadata="key")
