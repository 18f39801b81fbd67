"""A child process that answers requests on its standard streams."""

import os
import select
import subprocess
import weakref
from collections.abc import Sequence

from ..errors import SolverError
from ..limits import Deadline

_END = b"\nc end\n"
_open: "weakref.WeakSet[Channel]" = weakref.WeakSet()


class Channel:
    def __init__(self, command: Sequence[str]) -> None:
        try:
            # In its own session, Ctrl-C reaches the child through us alone.
            self._process = subprocess.Popen(
                command,
                0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
        except OSError as error:
            raise SolverError(f"Could not start {command[0]}: {error}. Reinstall qiskit-quokka.") from error
        assert self._process.stdin and self._process.stdout
        self._input, self._output = self._process.stdin, self._process.stdout
        os.set_blocking(self._input.fileno(), False)
        _open.add(self)

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def exchange(self, request: bytes, deadline: Deadline) -> str:
        """Raises TimeoutError, or EOFError with the child's last words. After either, close the channel."""
        unsent, received = self._send(memoryview(request)), bytearray(b"\n")
        poller = select.poll()
        poller.register(self._output, select.POLLIN)
        if unsent:
            poller.register(self._input, select.POLLOUT)
        while not received.endswith(_END):
            if deadline.passed:
                raise TimeoutError
            for descriptor, _ in poller.poll(1000 * min(deadline.remaining, 1.0)):
                if descriptor == self._input.fileno():
                    if not (unsent := self._send(unsent)):
                        poller.unregister(descriptor)
                elif block := os.read(descriptor, 1 << 16):
                    received += block
                else:
                    raise EOFError(received[-400:].decode(errors="replace").strip())
        return received.decode(errors="replace")

    def _send(self, data: memoryview) -> memoryview:
        """Gives what the pipe had no room for."""
        try:
            return data[os.write(self._input.fileno(), data) :]
        except BlockingIOError:
            return data
        except BrokenPipeError:
            return data[:0]

    def close(self) -> None:
        self._input.close()
        self._output.close()
        self._process.terminate()
        try:
            self._process.wait(1)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def disown(self) -> None:
        self._process.returncode = 0
        self._input.close()
        self._output.close()


def _disown_all() -> None:
    """A forked child must neither talk to its parent's solvers nor hold their pipes open."""
    for channel in list(_open):
        channel.disown()


os.register_at_fork(after_in_child=_disown_all)
