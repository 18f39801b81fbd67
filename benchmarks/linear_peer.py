"""Runs Q-Synth on one circuit of CX gates. It is a script for Q-Synth's interpreter, so it imports nothing of ours."""

import json
import os
import sys

from qiskit import qasm2
from qsynth import cnot_synthesis


def cpu_seconds() -> float:
    """With those of its solver, which is a process of its own."""
    times = os.times()
    return times.user + times.system + times.children_user + times.children_system


def main() -> None:
    job = json.load(sys.stdin)
    circuit = qasm2.loads(job["qasm"])
    start = cpu_seconds()
    result = cnot_synthesis(circuit, metric="cx-depth", coupling_graph=job["edges"], timeout=job["timeout"], verbose=-1)
    print(json.dumps({"seconds": cpu_seconds() - start, "qasm": qasm2.dumps(result.circuit)}))


if __name__ == "__main__":
    main()
