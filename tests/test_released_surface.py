"""What version 0.1.0 made public. An addition passes; a removal, a renaming, a new order or a new default fails.

Only public names are used, so this file passes against that release too. Do not change a line to let a change pass.
"""

import dataclasses
import inspect
import json
import math
import os
import pickle
import re
import shutil
import subprocess
import sys
import sysconfig
from importlib.metadata import distribution, version
from pathlib import Path

import pytest
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit.library import RZGate, TGate, UnitaryGate, ZGate
from qiskit.quantum_info import Operator
from qiskit.transpiler import PassManager, TransformationPass, TranspilerError

import qiskit_quokka
from qiskit_quokka import QuokkaResynthesis, SynthesisResult, encode, equivalent, fidelity, synthesize

REQUIRED = inspect.Parameter.empty
GATE_SET = ("h", "s", "sdg", "t", "tdg", "cx")
ERRORS = ("ImpossibleError", "InvalidInputError", "OutOfBudgetError", "SolverError")
RESULT_FIELDS = ("circuit", "depth", "fidelity", "optimal", "lower_bound")
REPORT_KEYS = {
    "depth_before",
    "depth_after",
    "t_count_before",
    "t_count_after",
    "blocks_tried",
    "blocks_improved",
    "blocks_proven_optimal",
    "infidelity_bound",
    "timed_out",
}
SOLVER = shutil.which("quokka-d4max", path=os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()]))


def two_t_gates():
    circuit = QuantumCircuit(1)
    circuit.t([0, 0])
    return circuit


def entry_point(group, name):
    return distribution("qiskit-quokka").entry_points.select(group=group)[name].load()


# The Python names

POSITIONAL = {
    "synthesize": {
        "target": REQUIRED,
        "gate_set": GATE_SET,
        "epsilon": 0,
        "encoding": "auto",
        "coupling_map": None,
        "max_depth": None,
        "timeout": 60,
        "solver": "bundled",
    },
    "encode": {"target": REQUIRED, "depth": REQUIRED, "gate_set": GATE_SET, "encoding": "cb", "coupling_map": None},
    "equivalent": {"a": REQUIRED, "b": REQUIRED, "epsilon": 0, "encoding": "auto"},
    "fidelity": {"a": REQUIRED, "b": REQUIRED, "encoding": "auto"},
    "QuokkaResynthesis": {"gate_set": None, "epsilon": 0, "coupling_map": None, "target": None, "executor": None},
    "SynthesisResult": dict.fromkeys(RESULT_FIELDS, REQUIRED),
    "OutOfBudgetError": {"message": REQUIRED, "lower_bound": 0},
}
KEYWORD_ONLY = {"encode": {"prune": True}, "QuokkaResynthesis": {"progress": None}}

CALLS = {
    "synthesize": lambda **keywords: synthesize(TGate(), **keywords).depth == 1,
    "equivalent": lambda **keywords: equivalent(ZGate(), RZGate(math.pi), **keywords),
    "fidelity": lambda **keywords: fidelity(ZGate(), TGate(), **keywords) == pytest.approx(math.sin(math.pi / 8) ** 2),
    "QuokkaResynthesis": lambda **keywords: QuokkaResynthesis(**keywords)(two_t_gates()).count_ops() == {"s": 1},
}
LIMITS = {"timeout": 50, "memory_limit": 256, "threads": 1}
LOOSE_KEYWORDS = {
    "synthesize": {**LIMITS, "work": 1e6},
    "equivalent": {**LIMITS, "solver": "bundled"},
    "fidelity": {**LIMITS, "solver": "bundled"},
    "QuokkaResynthesis": {**LIMITS, "effort": 3},
}
ENCODINGS = {
    "synthesize": ("auto", "cb", "pb", "pb-linear-cyclic"),
    "equivalent": ("auto", "cb", "pb", "pb-linear", "pb-linear-cyclic"),
    "fidelity": ("auto", "cb", "pb"),
}


@pytest.mark.parametrize("name", sorted({*POSITIONAL, *ERRORS, "QuokkaError"}))
def test_a_name_is_exported(name):
    assert name in qiskit_quokka.__all__
    assert getattr(qiskit_quokka, name).__name__ == name


def test_the_base_classes():
    assert issubclass(QuokkaResynthesis, TransformationPass)
    assert issubclass(qiskit_quokka.QuokkaError, TranspilerError)
    assert issubclass(qiskit_quokka.InvalidInputError, ValueError)
    errors = [getattr(qiskit_quokka, name) for name in ERRORS]
    for error in errors:
        assert issubclass(error, qiskit_quokka.QuokkaError)
        assert [other for other in errors if issubclass(error, other)] == [error]
        assert str(error("it's said")) == "it's said"
    assert qiskit_quokka.OutOfBudgetError("too deep", 7).lower_bound == 7


@pytest.mark.parametrize("name", POSITIONAL)
def test_a_signature(name):
    public = getattr(qiskit_quokka, name)
    signature = inspect.signature(public.__init__ if inspect.isclass(public) else public)
    parameters = [parameter for parameter in signature.parameters.values() if parameter.name != "self"]
    count = len(POSITIONAL[name])
    released, later = parameters[:count], parameters[count:]
    assert [(each.name, each.default) for each in released] == list(POSITIONAL[name].items())
    assert {each.kind for each in released} == {inspect.Parameter.POSITIONAL_OR_KEYWORD}
    for keyword, default in KEYWORD_ONLY.get(name, {}).items():
        assert signature.parameters[keyword].default is default
    for each in later:
        assert each.default is not REQUIRED or each.kind is inspect.Parameter.VAR_KEYWORD


@pytest.mark.parametrize("name", LOOSE_KEYWORDS)
def test_the_keywords_outside_a_signature_are_taken_and_read(name):
    assert CALLS[name](**LOOSE_KEYWORDS[name])
    assert CALLS[name](timeout=None, memory_limit=None, threads=None)
    for keyword in LOOSE_KEYWORDS[name]:
        with pytest.raises(qiskit_quokka.InvalidInputError, match=f"{keyword} must be"):
            CALLS[name](**{keyword: -1})


@pytest.mark.parametrize("name", ENCODINGS)
def test_the_names_of_the_encodings(name):
    for encoding in ENCODINGS[name]:
        assert CALLS[name](encoding=encoding)


def test_the_result():
    values = (two_t_gates(), 2, 0.5, False, 1)
    built = SynthesisResult(*values)
    assert tuple(getattr(built, name) for name in RESULT_FIELDS) == values
    assert tuple(field.name for field in dataclasses.fields(built))[:5] == RESULT_FIELDS
    assert pickle.loads(pickle.dumps(built)) == built
    found = synthesize(ZGate())
    assert Operator(found.circuit) == Operator(ZGate())
    assert (found.depth, found.fidelity, found.optimal, found.lower_bound) == (2, pytest.approx(1), True, 2)


def test_the_report():
    manager = PassManager([QuokkaResynthesis()])
    manager.run(two_t_gates())
    report = manager.property_set["quokka"]
    assert set(report) >= REPORT_KEYS
    known = {"depth_before": 2, "depth_after": 1, "t_count_before": 2, "t_count_after": 0, "timed_out": False}
    assert {key: report[key] for key in known} == known


# The entry points


def test_the_plugin_and_its_configuration():
    circuit = QuantumCircuit(1)
    circuit.append(UnitaryGate(Operator(TGate())), [0])
    config = {"gate_set": ["h", "tdg"], "epsilon": 0, "encoding": "cb", "coupling_map": None, "max_depth": 9}
    config |= {"solver": "bundled", **LOOSE_KEYWORDS["synthesize"]}
    plugin = {"unitary_synthesis_method": "quokka", "unitary_synthesis_plugin_config": config}
    result = transpile(circuit, basis_gates=list(GATE_SET), optimization_level=0, **plugin)
    assert result.count_ops() == {"tdg": 7}


def test_the_stage():
    result = transpile(two_t_gates(), basis_gates=list(GATE_SET), optimization_method="quokka")
    assert result.count_ops() == {"s": 1}


BACK_END = """
from importlib.metadata import entry_points

class Recording:
    def solve(self, request):
        assert request.dimacs.count("p cnf") == 1
        print(request.modulus, round(request.threshold, 6), 0 < request.timeout <= 60, *request.d4max_flags()[:3])
        return entry_points(group="qiskit_quokka.solvers")["bundled"].load()().solve(request)

class Late:
    def solve(self, request):
        raise TimeoutError
"""
USE_OF_BACK_END = """
from qiskit_quokka import OutOfBudgetError, equivalent, synthesize

print(synthesize([[1, 0], [0, -1]], solver="recording").depth)
try:
    equivalent([[1, 0], [0, -1]], [[0, 1], [1, 0]], encoding="cb", solver="late")
except OutOfBudgetError:
    print("late")
"""


def test_a_registered_back_end_and_its_request(tmp_path):
    (tmp_path / "other.py").write_text(BACK_END)
    (tmp_path / "use.py").write_text(USE_OF_BACK_END)
    info = tmp_path / "other-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: other\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[qiskit_quokka.solvers]\nrecording = other:Recording\nlate = other:Late\n")
    done = subprocess.run([sys.executable, tmp_path / "use.py"], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    *requests, depth, late = done.stdout.splitlines()
    assert set(requests) == {"True 2.0 True --complex 1 --threshold"}
    assert (depth, late) == ("2", "late")


# qiskit-quokka

LIMIT_FLAGS = "--epsilon 0 --timeout 50 --memory-limit 256 --threads 1"
GATE_FLAGS = "--gate-set h,t,tdg,cx --coupling-map 0-1,1-0"
CIRCUIT_FLAGS = f"--json --output out --format qasm2 --draw {GATE_FLAGS} {LIMIT_FLAGS}"
EVERY_FLAG = {
    "synthesize": f"cx.qasm {CIRCUIT_FLAGS} --solver bundled --encoding cb --max-depth 3 --work 1e6",
    "optimize": f"cx.qasm {CIRCUIT_FLAGS} --effort 1",
    "equivalent": f"cx.qasm cx.qasm --json --fidelity {LIMIT_FLAGS} --solver bundled --encoding pb",
    "encode": f"cx.qasm --json --output out --depth 1 {GATE_FLAGS} --encoding pb",
    "cache": "info --json",
}
SEARCH_DEFAULTS = {"--epsilon": "0.0", "--solver": "bundled", "--encoding": "auto"}
FLAG_DEFAULTS = {
    "synthesize": {**SEARCH_DEFAULTS, "--gate-set": ",".join(GATE_SET), "--timeout": "60.0"},
    "optimize": {"--epsilon": "0.0", "--gate-set": ",".join(GATE_SET), "--effort": "2"},
    "equivalent": SEARCH_DEFAULTS,
    "encode": {"--gate-set": ",".join(GATE_SET), "--encoding": "auto"},
    "cache": {},
}
NO_DEFAULT = {"--timeout", "--memory-limit", "--threads", "--coupling-map", "--max-depth", "--work"}
SYNTHESIS_KEYS = {"depth", "fidelity", "optimal", "lower_bound", "t_count", "global_phase"}
CONSOLE_SCRIPT = """
import signal, sys
from importlib.metadata import entry_points

signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job inherits it as ignored
sys.exit(entry_points(group="console_scripts")["qiskit-quokka"].load()())
"""


@dataclasses.dataclass
class Ran:
    code: int
    output: str


@pytest.fixture
def command(tmp_path, monkeypatch, capfd):
    """Runs the console script in this process, in a folder with a few circuits."""
    for name, gate in {"cx": "cx q[0],q[1]", "z": "z q[0]", "rz": "rz(0.3) q[0]"}.items():
        width = gate.count("q[")
        (tmp_path / f"{name}.qasm").write_text(f'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[{width}];\n{gate};\n')
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "500")
    main = entry_point("console_scripts", "qiskit-quokka")

    def run(line):
        monkeypatch.setattr(sys, "argv", ["qiskit-quokka", *line.split()])
        with pytest.raises(SystemExit) as stop:
            sys.exit(main())
        return Ran(stop.value.code, capfd.readouterr().out)

    return run


@pytest.mark.parametrize("name", EVERY_FLAG)
def test_the_flags_of_a_subcommand(command, name):
    assert command(f"{name} {EVERY_FLAG[name]}").code == 0
    # argparse takes the start of a longer flag too, so each is also looked up in the help.
    entries = re.split(r"\n  (?=-)", command(f"{name} --help").output)[1:]
    help_of = {re.search(r"--[\w-]+", entry)[0]: entry for entry in entries}
    flags = set(re.findall(r"--[\w-]+", EVERY_FLAG[name]))
    assert flags <= set(help_of)
    for flag, default in FLAG_DEFAULTS[name].items():
        assert f"(default: {default})" in help_of[flag]
    for flag in (flags & NO_DEFAULT) - set(FLAG_DEFAULTS[name]):
        assert "(default:" not in help_of[flag]


@pytest.mark.parametrize(
    ("line", "keys"),
    [
        ("synthesize z.qasm", SYNTHESIS_KEYS | {"qasm"}),
        ("synthesize z.qasm -o out", SYNTHESIS_KEYS),
        ("optimize z.qasm", REPORT_KEYS | {"qasm"}),
        ("optimize z.qasm -o out", REPORT_KEYS),
        ("equivalent z.qasm z.qasm", {"equivalent"}),
        ("equivalent z.qasm z.qasm --fidelity", {"equivalent", "fidelity"}),
        ("encode z.qasm --depth 1", {"variables", "clauses", "dimacs"}),
        ("encode z.qasm --depth 1 -o out", {"variables", "clauses"}),
        ("cache", {"folder", "files", "bytes"}),
        ("cache clear", {"folder", "files", "bytes"}),
    ],
)
def test_the_json_keys(command, monkeypatch, tmp_path, line, keys):
    if line.startswith("cache"):
        monkeypatch.setenv("QISKIT_QUOKKA_CACHE", str(tmp_path))
    assert set(json.loads(command(f"{line} --json").output)) >= keys


@pytest.mark.parametrize(
    ("flags", "start"),
    [
        ("", b"OPENQASM 2"),
        ("--format qasm2", b"OPENQASM 2"),
        ("--format qasm3", b"OPENQASM 3"),
        ("--format qpy", b"QISKIT"),
    ],
)
def test_the_formats(command, flags, start):
    assert command(f"synthesize z.qasm -o out {flags}").code == 0
    assert Path("out").read_bytes().startswith(start)


def test_the_version(command):
    assert command("--version") == Ran(0, version("qiskit-quokka") + "\n")


@pytest.mark.parametrize("file", [[], ["-"]])
def test_the_standard_streams(file):
    line = [sys.executable, "-c", CONSOLE_SCRIPT, "synthesize", *file]
    done = subprocess.run(line, input="1 0\n0 1j\n", capture_output=True, text=True, check=True, timeout=120)
    assert qasm2.loads(done.stdout).count_ops() == {"s": 1}


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("equivalent z.qasm z.qasm", 0),
        ("equivalent z.qasm rz.qasm", 1),
        ("synthesize missing.qasm", 2),
        ("synthesize z.qasm --no-such-flag", 2),
        ("synthesize z.qasm --max-depth 1", 3),
        ("synthesize rz.qasm", 4),
        ("synthesize z.qasm --solver ./babbler", 5),
    ],
)
def test_the_exit_codes(command, line, code):
    Path("babbler").write_text("#!/bin/sh\necho nonsense\n")
    Path("babbler").chmod(0o755)
    assert command(line).code == code


def test_the_exit_code_of_an_interruption(tmp_path):
    solver = tmp_path / "interrupter"
    solver.write_text('#!/bin/sh\nkill -INT "$(cat pid)"\nexec sleep 30\n')
    solver.chmod(0o755)
    (tmp_path / "z.txt").write_text("1 0\n0 -1\n")
    code = f"import os, pathlib; pathlib.Path('pid').write_text(str(os.getpid()))\n{CONSOLE_SCRIPT}"
    line = [sys.executable, "-c", code, "synthesize", "z.txt", "--solver", solver]
    assert subprocess.run(line, cwd=tmp_path, timeout=120).returncode == 130


# quokka-d4max, and the formulas that it reads

FORMULAS = Path(__file__).parent / "cases" / "released_formulas"
MISS = math.pi / 4 - 0.6
# "exact" is H, T and CX at depth 3, which reaches a perfect count. "near" is Rz(0.6) at depth 2, where T is nearest.
MAXIMA = {
    "exact-cb": 4,
    "exact-pb": 16,
    "exact-pb-linear-cyclic": 4,
    "near-cb": 2 * math.cos(MISS / 2),
    "near-pb": 4 * math.cos(MISS / 2) ** 2,
    "near-pb-linear-cyclic": 1 + math.cos(MISS),
}
SMALL = "p cnf 3 2\nc max 1 0\nc ind 2 3 0\nc p weight 2 -0.5 0\nc p weight -2 2 0\n1 2 0\n-1 3 0\n"


def d4max(*flags, text=""):
    return subprocess.run([SOLVER, *map(str, flags)], input=text, capture_output=True, text=True, timeout=120)


def maximum(done):
    assert done.returncode == 0, done.stderr
    (value,) = re.findall(r"^o (\S+)$", done.stdout, re.MULTILINE)
    return abs(complex(value.replace("+-", "-").replace("i", "j")))


@pytest.mark.parametrize("engine", ["auto", "chain", "general"])
@pytest.mark.parametrize("name", MAXIMA)
def test_a_formula_that_the_release_wrote_keeps_its_maximum(name, engine):
    done = d4max("-i", FORMULAS / f"{name}.cnf", "--engine", engine, "--complex", int(name.endswith("cb")))
    assert maximum(done) == pytest.approx(MAXIMA[name], abs=1e-9)


@pytest.mark.parametrize("prune", [True, False])
@pytest.mark.parametrize("encoding", ["cb", "pb", "pb-linear-cyclic"])
def test_a_new_formula_has_the_same_maximum(encoding, prune):
    text = encode(RZGate(0.6), 2, encoding=encoding, prune=prune).to_dimacs()
    assert text.startswith("p cnf ")
    assert maximum(d4max("-i", "-", text=text)) == pytest.approx(MAXIMA[f"near-{encoding}"], abs=1e-9)


def test_the_flags_of_the_solver(tmp_path):
    limits = ["--timeout", 50, "--memory", 256, "--work", 1e6, "--threads", 1, "--cache", tmp_path]
    assert maximum(d4max("--input", "-", "--complex", 0, "--engine", "auto", *limits, text=SMALL)) == 1.5
    assert "s SATISFIABLE" in d4max("-i", "-", "--threshold", 1, text=SMALL).stdout.splitlines()
    near = ["-i", FORMULAS / "near-cb.cnf", "--threshold", "2 0", "--cache", ""]
    assert "s BELOW" in d4max(*near, "--decide", 1).stdout.splitlines()
    assert maximum(d4max(*near)) == pytest.approx(MAXIMA["near-cb"])
    for flag in ("-h", "--help"):
        done = d4max(flag)
        assert (done.returncode, "--threshold" in done.stdout) == (0, True)


def test_the_exit_codes_of_the_solver():
    assert d4max("-i", "-", text="p cnf 2 1\n1 x 0\n").returncode == 2
    done = d4max("-i", FORMULAS / "exact-cb.cnf", "--threshold", "4 0", "--work", 0, "--cache", "")
    assert done.returncode == 3
    assert {"s UNKNOWN", "c limit=work"} <= set(done.stdout.splitlines())


def test_the_solver_serves_requests():
    request = f"{len(SMALL)}\t--complex\t0\n{SMALL}"
    lines = d4max("--serve", text=request * 2).stdout.splitlines()
    assert [line for line in lines if line.startswith(("v", "c end"))] == ["v 1 0", "c end"] * 2
