"""Runs Q-Synth on one circuit of CX gates. It is a script for Q-Synth's interpreter, so it imports nothing of ours."""

import json
import sys
import time

from qiskit import qasm2
from qsynth import cnot_synthesis


def main() -> None:
    job = json.load(sys.stdin)
    circuit = qasm2.loads(job["qasm"])
    start = time.perf_counter()
    result = cnot_synthesis(circuit, metric="cx-depth", coupling_graph=job["edges"], timeout=job["timeout"], verbose=-1)
    print(json.dumps({"seconds": time.perf_counter() - start, "qasm": qasm2.dumps(result.circuit)}))


if __name__ == "__main__":
    main()
