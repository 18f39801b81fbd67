"""A script that runs a foreign solver and cleans up after it, even when our own process is killed.

It reads the formula's size and the formula from standard input. When that input closes, it kills the solver's whole
process group and removes the formula's folder.
"""

import contextlib
import os
import select
import signal
import subprocess
import sys
import tempfile

_KEPT_OUTPUT = 16 << 20


def _collect(solver: "subprocess.Popen[bytes]") -> bytes | None:
    """The end of the solver's output, or None if the caller has gone."""
    assert solver.stdout
    output, sources, parent = bytearray(), [0, solver.stdout.fileno()], os.getppid()
    while True:
        has_ended = solver.poll() is not None
        ready = select.select(sources, [], [], 0 if has_ended else 0.05 if len(sources) > 1 else 0.002)[0]
        if 0 in ready or os.getppid() != parent:
            return None
        if not ready and has_ended:
            return bytes(output)
        if ready and not (block := os.read(ready[0], 1 << 16)):
            sources.pop()
        elif ready:
            output += block
            del output[:-_KEPT_OUTPUT]


def _run(program: str, flags: list[str]) -> None:
    formula = sys.stdin.buffer.read(int(sys.stdin.buffer.readline() or 0))
    with tempfile.TemporaryDirectory(prefix="quokka-") as folder:
        path = os.path.join(folder, "formula.cnf")
        with open(path, "wb") as file:
            file.write(formula)
        solver = subprocess.Popen(
            [program, "-i", path, *flags],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
        try:
            output = _collect(solver)
        finally:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(solver.pid, signal.SIGKILL)
            solver.wait()
    if output is None:
        return
    # SAT solvers exit with 10 or 20, and ours with 3 at a limit.
    if solver.returncode in (0, 3, 10, 20):
        sys.stdout.buffer.write(output + b"\nc end\n")
    else:
        sys.stdout.buffer.write(output + b"\nIts exit code was %d." % solver.returncode)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda *_: None)  # the closed input ends it, and a signal would cut the clean-up
    try:
        _run(sys.argv[1], sys.argv[2:])
    except OSError as error:
        sys.exit(str(error))
