"""What the releases c5acb3a and 8e51702 added to the surface in test_released_surface.py, under the same rules.

A test names the release that it passes against too. Do not change a line to let a change pass.
"""

import inspect
import json
import re
import shutil
import subprocess
import sys
import sysconfig
from importlib.metadata import distribution

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import CXGate, TGate, ZGate
from qiskit.quantum_info import Statevector
from qiskit.transpiler import PassManager, StagedPassManager

import qiskit_quokka
from qiskit_quokka import QuokkaResynthesis, equivalent, generate_quokka_pass_manager, synthesize

GATE_SET = ["h", "s", "sdg", "t", "tdg", "cx"]
PRESET = "generate_quokka_pass_manager"


def by_release(table):
    return [pytest.param(*row, id=f"{release}-{row[0]}") for release, rows in table.items() for row in rows]


def toffoli():
    circuit = QuantumCircuit(3)
    circuit.ccx(0, 1, 2)
    return circuit


# The Python names

# Each row has a name, the place of the first parameter that was added, and the added ones with their defaults.
POSITIONAL = {
    "c5acb3a": [
        (PRESET, 0, {"optimization_level": 2, "epsilon": 0, "objective": "depth"}),
        ("synthesize", 8, {"objective": "depth", "ancillas": 0, "up_to": "phase"}),
        ("SynthesisResult", 5, {"t_count": 0, "t_depth": 0, "method": "solver"}),
    ]
}
SOLVING = {"solver": "bundled", "encoding": "auto"}
SPARES = {"ancillas": 0, "feed_forward": False}
KEYWORD_ONLY = {
    "c5acb3a": [
        ("encode", 5, {"prune": True, "ancillas": 0, "up_to": "phase"}),
        ("QuokkaResynthesis", 5, {"progress": None, "objective": "depth"}),
    ],
    "8e51702": [
        ("QuokkaResynthesis", 7, {**SOLVING, "clean": (), **SPARES}),
        ("equivalent", 4, {"clean": ()}),
        (PRESET, 3, SOLVING | dict.fromkeys(["timeout", "threads", "memory_limit", "executor", "progress"]) | SPARES),
    ],
}


def parameters_of(name, start, count):
    assert name in qiskit_quokka.__all__
    public = getattr(qiskit_quokka, name)
    signature = inspect.signature(public.__init__ if inspect.isclass(public) else public)
    return [each for each in signature.parameters.values() if each.name != "self"][start : start + count]


@pytest.mark.parametrize(("name", "start", "defaults"), by_release(POSITIONAL))
def test_positional_parameters(name, start, defaults):
    parameters = parameters_of(name, start, len(defaults))
    assert [(each.name, each.default) for each in parameters] == list(defaults.items())
    assert {each.kind for each in parameters} == {inspect.Parameter.POSITIONAL_OR_KEYWORD}


@pytest.mark.parametrize(("name", "start", "defaults"), by_release(KEYWORD_ONLY))
def test_keywords(name, start, defaults):
    assert [(each.name, each.default) for each in parameters_of(name, start, len(defaults))] == list(defaults.items())


def pass_of(**keywords):
    return PassManager([QuokkaResynthesis(**keywords)])


def before_and_after(*names):
    return {f"{name}_{time}" for name in names for time in ("before", "after")}


REPORT_KEYS = {
    "c5acb3a": {"left_outside", *before_and_after("t_depth", "cx_count")},
    "8e51702": {"t_count_expected", "ancillas_used"},
}


@pytest.mark.parametrize("release", REPORT_KEYS)
@pytest.mark.parametrize("make", [pass_of, generate_quokka_pass_manager])
def test_the_keys_of_the_report(make, release):
    manager = make()
    manager.run(toffoli())
    assert type(manager.property_set["quokka"]) is dict
    assert set(manager.property_set["quokka"]) >= REPORT_KEYS[release]


def test_the_preset_of_c5acb3a_takes_qiskits_keywords():
    manager = generate_quokka_pass_manager(1, basis_gates=GATE_SET, coupling_map=[[0, 1], [1, 0], [1, 2], [2, 1]])
    assert isinstance(manager, StagedPassManager)
    assert manager.stages == StagedPassManager().stages
    result = manager.run(toffoli(), output_name="mine")
    assert (result.name, result.metadata, result.layout is None) == ("mine", {}, False)


@pytest.mark.parametrize("objective", ["depth", "t_count", "t_depth"])
def test_the_objectives_of_c5acb3a(objective):
    found = synthesize(TGate(), objective=objective)
    assert (found.t_count, found.t_depth, found.optimal) == (1, 1, True)
    for make in (pass_of, generate_quokka_pass_manager):
        assert set(make(objective=objective).run(toffoli()).count_ops()) <= set(GATE_SET)


def test_the_partial_targets_of_c5acb3a():
    assert synthesize(Statevector.from_label("+")).circuit.count_ops() == {"h": 1}
    assert synthesize(ZGate(), up_to="relative_phase").depth == 0
    assert synthesize(TGate(), ancillas=1).circuit.num_qubits == 2


@pytest.mark.parametrize("basis", [GATE_SET, ["h", "t", "tdg", "cz"]])
def test_the_translation_stage_of_c5acb3a(basis):
    groups = {each.group for each in distribution("qiskit-quokka").entry_points.select(name="quokka")}
    assert groups >= {"qiskit.transpiler.translation", "qiskit.transpiler.init"}
    assert set(transpile(toffoli(), basis_gates=basis, translation_method="quokka").count_ops()) <= set(basis)


def test_the_clean_qubits_of_8e51702():
    assert equivalent(CXGate(), QuantumCircuit(2), clean=[0])
    assert not equivalent(CXGate(), QuantumCircuit(2), clean=[1])
    assert pass_of(clean=[0]).run(toffoli()).size() == 0
    assert generate_quokka_pass_manager(qubits_initially_zero=True).run(toffoli()).size() == 0


@pytest.mark.parametrize("make", [pass_of, generate_quokka_pass_manager])
def test_the_ancillas_and_progress_of_8e51702(make):
    circuit, texts = QuantumCircuit(4), []
    circuit.mcx([0, 1, 2], 3)
    result = make(objective="t_count", ancillas=1, feed_forward=True, progress=texts.append).run(circuit)
    assert [register.name for register in (*result.qregs, *result.cregs)] == ["q", "spare", "outcome"]
    assert {type(text) for text in texts} == {str}


# The commands

# Each flag has a value to try, and its default in the help.
TARGET_FLAGS = {"--ancillas": ("1", "0"), "--up-to": ("relative_phase", "phase")}
OBJECTIVE_FLAG = {"--objective": ("t_depth", "depth")}
FLAGS = {
    "c5acb3a": [
        ("synthesize z.qasm", TARGET_FLAGS),
        ("synthesize z.qasm", OBJECTIVE_FLAG),
        ("optimize z.qasm", {**OBJECTIVE_FLAG, "--verify": ("", None)}),
        ("encode z.qasm --depth 1", TARGET_FLAGS),
    ],
    "8e51702": [
        ("optimize z.qasm", {"--solver": ("bundled", "bundled"), "--encoding": ("pb", "auto")}),
        ("optimize z.qasm", {"--clean": ("0", None), "--ancillas": ("1", "0"), "--feed-forward": ("", None)}),
        ("equivalent z.qasm z.qasm", {"--clean": ("0", None)}),
    ],
}
JSON_KEYS = {
    "c5acb3a": [
        ("synthesize z.qasm", {"t_depth", "objective", "method"}),
        ("optimize z.qasm", REPORT_KEYS["c5acb3a"]),
    ],
    "8e51702": [("optimize z.qasm", REPORT_KEYS["8e51702"])],
}


@pytest.fixture
def output_of(tmp_path, monkeypatch, capfd):
    """Runs the console script in this process. It must succeed."""
    (tmp_path / "z.qasm").write_text('OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[1];\nz q[0];\n')
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "500")
    main = distribution("qiskit-quokka").entry_points["qiskit-quokka"].load()

    def run(line):
        monkeypatch.setattr(sys, "argv", ["qiskit-quokka", *line.split()])
        with pytest.raises(SystemExit, match=r"^0$"):
            sys.exit(main())
        return capfd.readouterr().out

    return run


@pytest.mark.parametrize(("line", "flags"), by_release(FLAGS))
def test_flags(output_of, line, flags):
    assert output_of(" ".join([line, *(f"{flag} {value}" for flag, (value, _) in flags.items())]))
    entries = re.split(r"\n  (?=-)", output_of(f"{line} --help"))[1:]
    defaults = {re.search(r"--[\w-]+", entry)[0]: re.findall(r"\(default: (.*?)\)", entry) for entry in entries}
    for flag, (_, default) in flags.items():
        assert defaults[flag] == ([default] if default else [])


@pytest.mark.parametrize(("line", "keys"), by_release(JSON_KEYS))
def test_json_keys(output_of, line, keys):
    assert set(json.loads(output_of(f"{line} --json"))) >= keys


def test_the_verification_of_c5acb3a(output_of):
    assert json.loads(output_of("optimize z.qasm --verify --json"))["verification"] == "passed"


def test_the_solver_of_c5acb3a_takes_a_formula_in_two_parts():
    first, rest = "p cnf 1 0\nc max 1 0\n", "p cnf 2 2\nc ind 2 0\n1 0\n2 0\n"
    requests = f"{len(first)}\t--keep\t0\n{first}{len(rest)}\t--after\t0\n{rest}"
    solver = shutil.which("quokka-d4max", path=sysconfig.get_path("scripts")) or "quokka-d4max"
    done = subprocess.run([solver, "--serve"], input=requests, capture_output=True, text=True, timeout=120)
    assert [line for line in done.stdout.splitlines() if line.startswith(("v", "c end"))] == ["c end", "v 1 0", "c end"]
