"""Formulas from d4's tests, beside the original d4Max. Whole processes are timed, with no cache, up to 120 s."""

import json
import math
import subprocess
from argparse import Namespace
from pathlib import Path
from statistics import median
from typing import Any

from qiskit_quokka.solvers.bundled import executable

from .measuring import heading, output_of, row, timed

_LIMIT = 120.0


def _seconds(folder: Path, case: dict[str, Any], program: Any, *flags: str) -> float:
    """The median of five runs, or of as many as start within two seconds."""
    times: list[float] = []
    while len(times) < 5 and sum(times) < 2:
        command = program, "-i", folder / case["file"], "--complex", int(case["complex"]), *flags
        try:
            run = timed(output_of, *command, timeout=_LIMIT)
        except subprocess.TimeoutExpired:
            return _LIMIT
        text = [line for line in run.value.splitlines() if line.startswith("o ")][-1][2:]
        value = complex(text.replace(" ", "").replace("+-", "-").replace("i", "j"))
        assert math.isclose(abs(value), case["maximum"], rel_tol=1e-9), (program, case, value)
        times.append(run.seconds)
    return median(times)


def run(arguments: Namespace) -> None:
    if not arguments.cnf:
        return print("Skipped: it needs --cnf.")
    heading("File", "d4Max, s", "Ours, s", "Ratio", "General engine, s", "Ratio")
    for case in map(json.loads, (arguments.cnf / "expected.jsonl").read_text().splitlines()):
        peer = arguments.d4max and _seconds(arguments.cnf, case, arguments.d4max)
        ours = _seconds(arguments.cnf, case, executable(), "--cache=")
        general = _seconds(arguments.cnf, case, executable(), "--engine=general")
        row(case["file"], peer, ours, peer and peer / ours, general, peer and peer / general)
