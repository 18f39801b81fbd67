import json
from pathlib import Path

import pytest
from helpers import parse
from qiskit import QuantumCircuit, qasm2, qpy, transpile
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.quantum_info import SparsePauliOp
from qiskit.transpiler import CouplingMap

from qiskit_quokka import OutOfBudgetError, QuokkaResynthesis
from qiskit_quokka.cli.main import main
from qiskit_quokka.cli.verification import Verdict, verify
from qiskit_quokka.formats import writing

EXACT = ["optimize", "exact.qasm", "-o", "out.qasm", "--verify", "--json", "--effort", "0"]
APPROXIMATE = ["optimize", "rotation.qasm", *EXACT[2:], "--epsilon", "1e-3"]


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    qasm2.dump(parse("h 0;cs 0 1;x 1", 2).measure_all(inplace=False), "exact.qasm")
    rotation = QuantumCircuit(1)
    rotation.rx(0.3, 0)
    qasm2.dump(rotation, "rotation.qasm")
    Path("out.qasm").write_text("before")


def save(circuit, name):
    with open(name, "wb") as file:
        qpy.dump(circuit, file)


@pytest.mark.parametrize("arguments", [EXACT, APPROXIMATE])
def test_a_right_result_is_written(arguments, capsys):
    assert main(arguments) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["verification"] == "passed"
    assert "verified" in err
    assert main(["equivalent", arguments[1], "out.qasm", *arguments[len(EXACT) :]]) == 0


@pytest.mark.parametrize(("width", "flags", "added"), [(4, ["--ancillas", "2"], 1), (5, ["--clean", "3,4"], 0)])
def test_the_check_knows_the_clean_qubits(width, flags, added, capsys):
    circuit = QuantumCircuit(width)
    circuit.mcx([0, 1, 2], 3)
    save(circuit, "exact.qpy")
    assert main(["optimize", "exact.qpy", *EXACT[2:], *flags]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["verification"], report["ancillas_used"], report["left_outside"]) == ("passed", added, {})
    assert qasm2.load("out.qasm").num_qubits == 5


@pytest.mark.parametrize("arguments", [EXACT, APPROXIMATE])
@pytest.mark.parametrize("culprit", ["pass", "writer"])
def test_a_wrong_result_is_not(arguments, culprit, monkeypatch, capsys):
    run, text = QuokkaResynthesis.run, writing.qasm2_text

    def faulty_run(self, dag):
        result = run(self, dag)
        result.remove_op_node(result.named_nodes("h")[0])
        return result

    if culprit == "pass":
        monkeypatch.setattr(QuokkaResynthesis, "run", faulty_run)
    else:
        monkeypatch.setattr(writing, "qasm2_text", lambda circuit: text(circuit).replace("\nh ", "\nx ", 1))
    assert main(arguments) == 1
    out, err = capsys.readouterr()
    assert json.loads(out)["verification"] == "failed"
    assert "nothing was written" in err
    assert Path("out.qasm").read_text() == "before"


def test_a_check_that_runs_out_of_time(monkeypatch, capsys):
    def too_slow(*_, timeout, **__):
        raise OutOfBudgetError(f"{timeout} seconds are over.")

    monkeypatch.setattr("qiskit_quokka.cli.verification.compare_compiled", too_slow)
    assert main([*EXACT, "--timeout", "5"]) == 3
    assert "nothing was written" in capsys.readouterr().err
    assert Path("out.qasm").read_text() == "before"
    assert main(APPROXIMATE) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["verification"] == "not checked"
    assert "not checked" in err
    assert qasm2.load("out.qasm").size()


def test_a_product_formula_raises_no_alarm():
    circuit = QuantumCircuit(2)
    circuit.append(PauliEvolutionGate(SparsePauliOp(["XX", "ZI"]), 0.7), [0, 1])
    save(circuit, "evolution.qpy")
    assert main(["optimize", "evolution.qpy", *EXACT[2:]]) == 0
    assert main(["equivalent", "evolution.qpy", "out.qasm"]) == 1


def test_a_layout_is_kept_and_honoured():
    circuit = parse("h 0;cx 0 1;cx 1 2;cx 2 0;t 0", 3)
    save(circuit, "source.qpy")
    save(transpile(circuit, coupling_map=CouplingMap.from_line(4), seed_transpiler=0), "routed.qpy")
    assert main(["optimize", "routed.qpy", "-o", "out.qpy", *EXACT[4:]]) == 0
    assert main(["equivalent", "source.qpy", "out.qpy"]) == 0


def test_an_emptied_loop_is_not_verified():
    circuit = QuantumCircuit(1)
    with circuit.for_loop(range(52359878)):
        circuit.rx(6e-8, 0)
    emptied = QuantumCircuit(1)
    emptied.for_loop(range(52359878), None, QuantumCircuit(1), [0], [])
    assert verify(circuit, emptied, b"", {}, bound=0.0) is Verdict.FAILED


@pytest.mark.parametrize(("bound", "verdict"), [(2.6e-7, Verdict.PASSED), (2.4e-7, Verdict.FAILED)])
@pytest.mark.parametrize("options", [{}, {"epsilon": 0.1}])
def test_the_reported_bound_is_what_is_checked(bound, verdict, options):
    circuit = QuantumCircuit(1)
    circuit.rx(1e-3, 0)
    assert verify(circuit, QuantumCircuit(1), b"", options, bound) is verdict


def test_the_commands_say_what_was_only_not_shown(monkeypatch, capsys):
    once = QuantumCircuit(1)
    once.reset(0)
    save(once, "once.qpy")
    twice = once.copy()
    twice.h(0)
    twice.reset(0)
    save(twice, "twice.qpy")
    assert main(["equivalent", "once.qpy", "twice.qpy"]) == 1
    assert capsys.readouterr().out == "not shown to be equivalent\n"
    monkeypatch.setattr("qiskit_quokka.cli.verification._as_written", lambda *_: once)
    assert main(["optimize", "twice.qpy", *EXACT[2:]]) == 1
    out, err = capsys.readouterr()
    assert json.loads(out)["conclusive"] is False
    assert "not shown to be equivalent" in err
