import subprocess
import sys
from importlib.metadata import version

import qiskit_quokka


def test_the_version():
    assert qiskit_quokka.__version__ == version("qiskit-quokka")


def test_the_package_runs_as_the_command():
    done = subprocess.run([sys.executable, "-m", "qiskit_quokka", "optimize", "missing.qasm"], capture_output=True)
    assert (done.returncode, done.stderr.split(b":")[0]) == (2, b"qiskit-quokka")
