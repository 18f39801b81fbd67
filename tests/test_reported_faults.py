"""The kinds of fault that users of other synthesisers report, by every route in."""

import os
import pickle
import signal
import subprocess
import sys

import numpy as np
import psutil
import pytest
from helpers import (
    DEFAULT_GATES,
    assert_equal,
    holding,
    is_gone,
    matrix_of,
    run_python,
    steps_of,
    wait_for,
    write_script,
)
from qiskit import QuantumCircuit, qpy, transpile
from qiskit.circuit.library import RZGate
from qiskit.quantum_info import Operator, random_unitary
from qiskit.transpiler import PassManager
from qiskit.transpiler.passes import UnitarySynthesis

from qiskit_quokka import InvalidInputError, QuokkaResynthesis, equivalent, synthesize
from qiskit_quokka.cli.main import main


def by_plugin(circuit, **config):
    basis = list(config.get("gate_set", DEFAULT_GATES))
    return PassManager([UnitarySynthesis(basis, method="quokka", plugin_config=config)]).run(circuit)


def by_transpile(circuit, **config):
    options = {"unitary_synthesis_method": "quokka", "unitary_synthesis_plugin_config": config}
    return transpile(circuit, basis_gates=list(config.get("gate_set", DEFAULT_GATES)), optimization_level=0, **options)


def by_command(command, folder, circuit, **options):
    with open(folder / "in.qpy", "wb") as file:
        qpy.dump(circuit, file)
    if "coupling_map" in options:
        options["coupling_map"] = [f"{a}-{b}" for a, b in options["coupling_map"]]
    flags = [f"--{k.replace('_', '-')}={','.join(v) if isinstance(v, list) else v}" for k, v in options.items()]
    assert main([command, str(folder / "in.qpy"), "-o", str(folder / "out.qpy"), *flags]) == 0
    with open(folder / "out.qpy", "rb") as file:
        return qpy.load(file)[0]


LIBRARY_ROUTES = {
    "function": lambda circuit, **options: synthesize(circuit, **options).circuit,
    "pass": lambda circuit, **options: PassManager([QuokkaResynthesis(**options)]).run(circuit),
    "plugin": by_plugin,
    "transpile": by_transpile,
}


@pytest.fixture(params=[*LIBRARY_ROUTES, "synthesize", "optimize"])
def route(request, tmp_path):
    command = request.param
    return LIBRARY_ROUTES.get(command) or (lambda circuit, **options: by_command(command, tmp_path, circuit, **options))


def test_an_option_has_its_effect(route):
    circuit = holding(RZGate(0.5).to_matrix())
    assert [steps_of(route(circuit, epsilon=epsilon)) for epsilon in (0.1, 0.03)] == [[], [("t", (0,))]]


@pytest.mark.parametrize(
    ("matrix", "steps", "phase"), [(RZGate(np.pi / 2).to_matrix(), [("s", (0,))], -np.pi / 4), (-np.eye(2), [], np.pi)]
)
def test_the_global_phase(route, matrix, steps, phase):
    result = route(holding(matrix))
    assert steps_of(result) == steps
    assert np.exp(1j * result.global_phase) == pytest.approx(np.exp(1j * phase))


def test_the_qubit_order(route):
    assert steps_of(route(holding(np.eye(4)[[0, 3, 2, 1]], [2, 0], 3))) == [("cx", (2, 0))]


@pytest.mark.parametrize(
    ("options", "two_qubit_gates"),
    [({"gate_set": ["h", "cz"]}, {("cz", (0, 1)), ("cz", (1, 0))}), ({"coupling_map": [(0, 1)]}, {("cx", (0, 1))})],
)
def test_the_basis_and_the_direction(route, options, two_qubit_gates):
    circuit = holding(matrix_of("cx 1 0", 2))
    result = route(circuit, **options)
    assert result.depth() == 3
    assert {step for step in steps_of(result) if step[0] != "h"} <= two_qubit_gates
    assert_equal(result, circuit)


def test_no_cache_remembers_the_wrong_gate_set(route):
    gate_sets = (["h", "t"], ["h", "t", "s"], ["h", "t"])
    assert [route(holding(matrix_of("s 0", 1)), gate_set=gates).depth() for gates in gate_sets] == [2, 1, 2]


@pytest.mark.parametrize("epsilon", [-0.2, float("nan"), "small"])
def test_a_bad_tolerance(epsilon, tmp_path, capsys):
    for run in (*LIBRARY_ROUTES.values(), lambda circuit, **options: equivalent(circuit, circuit, **options)):
        with pytest.raises(InvalidInputError, match="epsilon must be"):
            run(holding(matrix_of("h 0", 1)), epsilon=epsilon)
    np.save(tmp_path / "h.npy", matrix_of("h 0", 1))
    with pytest.raises(SystemExit, match="2"):
        sys.exit(main(["synthesize", str(tmp_path / "h.npy"), f"--epsilon={epsilon}"]))
    assert "epsilon" in capsys.readouterr().err.splitlines()[-1]


def test_a_used_pass_is_pickled_and_run_in_two_processes():
    circuits = [QuantumCircuit(3) for _ in range(3)]
    for turn, circuit in enumerate(circuits):
        circuit.ccx(*np.roll([0, 1, 2], turn).tolist())
    manager = PassManager([QuokkaResynthesis(progress=lambda _: None)])
    expected = [manager.run(circuit) for circuit in circuits]
    code = "import pickle, sys; m, c, e = pickle.loads(bytes.fromhex(input())); print(m.run(c, num_processes=2) == e)"
    environment = {**os.environ, "QISKIT_PARALLEL": "TRUE"}
    data = pickle.dumps((manager, circuits, expected)).hex()
    assert run_python(code, input=data, env=environment, timeout=120) == "True\n"


def test_runs_do_not_differ():
    code = f"""from qiskit import qasm2; from qiskit_quokka import synthesize
print(qasm2.dumps(synthesize({Operator(matrix_of("swap 0 1", 2)).data.tolist()}, {set(DEFAULT_GATES)}).circuit))"""
    (text,) = {run_python(code, env={**os.environ, "PYTHONHASHSEED": str(seed)}) for seed in range(5)}
    assert text.count("cx") == text.count("],q[") == 3


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.parametrize("is_external", [False, True])
def test_a_long_search_can_be_stopped(tmp_path, how, is_external):
    np.save(tmp_path / "target.npy", random_unitary(16, seed=0).data)
    (scratch := tmp_path / "scratch").mkdir()
    solver = write_script(tmp_path / "d4max", "exec sleep 600") if is_external else "bundled"
    code = "import signal, sys; signal.signal(2, signal.default_int_handler); from qiskit_quokka.cli.main import main"
    arguments = ["synthesize", "../target.npy", "--epsilon=1e-3", "--timeout=600", "--solver", solver, "-o", "out.qasm"]
    process = subprocess.Popen(
        [sys.executable, "-c", f"{code}; sys.exit(main())", *arguments],
        cwd=scratch,
        env={**os.environ, "TMPDIR": str(scratch), "QISKIT_QUOKKA_CACHE": str(scratch)},
        stderr=subprocess.PIPE,
    )
    children = psutil.Process(process.pid).children
    wait_for(lambda: {child.name() for child in children(recursive=True)} & {"sleep", "quokka-d4max"})
    started = children(recursive=True)
    process.send_signal(how)
    assert process.communicate(timeout=30)[1] == b""
    assert process.returncode == (130 if how == signal.SIGINT else -how)
    assert wait_for(lambda: all(is_gone(child.pid) for child in started))
    assert {file.suffix for file in scratch.iterdir()} <= {".qktable"}
