"""Runs a job with an earlier release, in the interpreter of the environment that holds it.

The job is a function of a module in this package. That module is imported there too, so it uses released names only.
Arguments and results are pickled, so circuits travel as QPY, which Qiskit keeps readable from version to version.
"""

import io
import os
import pickle
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from qiskit import QuantumCircuit, qpy

from .measuring import Measured, cold

_JOB_FILE, _ANSWER_FILE = "job.pickle", "answer.pickle"


def to_qpy(circuits: Sequence[QuantumCircuit]) -> bytes:
    file = io.BytesIO()
    qpy.dump(list(circuits), file, version=qpy.QPY_COMPATIBILITY_VERSION)
    return file.getvalue()


def from_qpy(data: bytes) -> list[QuantumCircuit]:
    return list(qpy.load(io.BytesIO(data)))


def cold_in_release(python: Path, job: Callable[..., Any], *arguments: Any) -> Measured:
    """As ``cold``, but with the qiskit-quokka that is installed for ``python``."""
    # From the checkout's root, its own package would hide the release. So the job starts beside the benchmarks alone.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "benchmarks").symlink_to(Path(__file__).absolute().parent)
        (folder / _JOB_FILE).write_bytes(pickle.dumps((job, arguments)))
        # A resolved path would follow the link out of a virtual environment.
        command = [python.absolute(), "-m", "benchmarks.released"]
        subprocess.run(command, cwd=folder, env=environment, check=True)
        measured: Measured = pickle.loads((folder / _ANSWER_FILE).read_bytes())
        return measured


def _answer() -> None:
    job, arguments = pickle.loads(Path(_JOB_FILE).read_bytes())
    Path(_ANSWER_FILE).write_bytes(pickle.dumps(cold(job, *arguments)))


if __name__ == "__main__":
    _answer()
