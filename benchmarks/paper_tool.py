"""The paper's tool, quokka-sharp, on the random cases, with each solver as its D4ToolInvocation and 60 s a case."""

import json
import os
import tempfile
from argparse import Namespace
from pathlib import Path
from typing import Any

from qiskit import qasm2
from qiskit.quantum_info import Operator

from qiskit_quokka.solvers.bundled import executable
from tests.helpers import load_cases, parse

from .measuring import cold, heading, row, timed


def solve(program: str, case: dict[str, Any], is_linear_cyclic: bool) -> float | str:
    circuit = parse(case["circuit"], case["qubits"])
    with tempfile.TemporaryDirectory() as folder:
        os.environ["QUOKKA_CONFIG"] = f"{folder}/config.json"
        Path(folder, "config.json").write_text(json.dumps({"D4ToolInvocation": program, "TIMEOUT": 60}))
        qasm2.dump(circuit, f"{folder}/target.qasm")
        from quokka_sharp import functionalities  # it reads its configuration on import

        measured = timed(functionalities.syn, f"{folder}/target.qasm", "pauli", is_linear_cyclic, files_root=folder)
    status, _, text, layers = measured.value
    if status != "FOUND":
        return str(status)
    assert layers == case["depth"] and Operator(qasm2.loads(text)).equiv(circuit), case
    return measured.seconds


def run(arguments: Namespace) -> None:
    heading("Case", "Ours, cyclic, s", "Ours, linear-cyclic, s", "d4Max, linear-cyclic, s")
    for case in load_cases("exact"):
        if case["name"].startswith(("random_q2_d7", "random_q3_d5")):
            ours = [cold(solve, executable(), case, is_linear).value for is_linear in (False, True)]
            row(case["name"], *ours, arguments.d4max and cold(solve, str(arguments.d4max), case, True).value)
