import os
import pty
import re
import select
import sys
import termios
import threading

import pytest
from qiskit import QuantumCircuit
from qiskit.transpiler import AnalysisPass, PassManager
from qiskit.utils import should_run_in_parallel

from qiskit_quokka import InvalidInputError, QuokkaResynthesis, estimate, generate_quokka_pass_manager
from qiskit_quokka.progress import ProgressBar

PATIENCE = 60


class Terminal:
    """A pseudo-terminal in place of standard error. The work waits for what it expects, so no test is timed."""

    def __enter__(self):
        self.reader, writer = pty.openpty()
        self.stream, self.text = open(writer, "w", encoding="utf-8"), b""
        self.usual, sys.stderr = sys.stderr, self.stream
        return self

    def __exit__(self, *_):
        sys.stderr = self.usual
        self.stream.close()
        os.close(self.reader)

    def shows(self, pattern):
        while not (found := re.search(pattern, self.text.decode(errors="replace"))):
            assert len(self.text) < 20_000 and select.select([self.reader], [], [], PATIENCE)[0], self.text
            self.text += os.read(self.reader, 4096)
        return found[0]


class Waiting(AnalysisPass):
    """Holds up the circuit named "last" until a file is there."""

    def __init__(self, path):
        super().__init__()
        self.path = path

    def run(self, dag):
        for _ in range(PATIENCE * 20):
            if dag.name != "last" or self.path.exists():
                return
            threading.Event().wait(0.05)


def rotations(name=None):
    circuit = QuantumCircuit(2, name=name)
    circuit.rz(0.3, 0)
    circuit.rz(0.5, 1)
    return circuit


def test_a_step_with_a_count_fills_the_bar_and_the_end_erases_it():
    with Terminal() as terminal:
        with ProgressBar().shown("reading") as bar:
            terminal.shows(r"\rreading \(\d\d:\d\d\) *\r")
            bar("slice 4 of 4")
            terminal.shows(r"\rslice 4 of 4 \(\d\d:\d\d\)  75%\|")
            bar("round 2 of at most 5, at depth 9")
            terminal.shows(r"at depth 9 \(\d\d:\d\d\) *\r")
        terminal.shows(r"\r +\r$")


@pytest.mark.skipif(sys.version_info < (3, 11), reason="termios cannot set a size")
def test_the_line_fits_a_narrow_terminal():
    with Terminal() as terminal:
        termios.tcsetwinsize(terminal.stream, (24, 40))
        with ProgressBar().shown("rotation 1 of 2"):
            assert len(terminal.shows(r"rotation[^\r]*(?=\r)")) == 39


@pytest.mark.parametrize(
    "make",
    [generate_quokka_pass_manager, lambda **keywords: PassManager([QuokkaResynthesis(**keywords)])],
    ids=["preset", "pass"],
)
def test_the_bar_counts_rotations(make, monkeypatch):
    assert is_counted("rotation", lambda: make(epsilon=1e-3, progress=True).run(rotations()), monkeypatch)


def test_the_bar_counts_the_blocks_of_an_estimate(monkeypatch):
    assert is_counted("block", lambda: estimate(rotations(), 1e-3, progress=True), monkeypatch)


def is_counted(noun, work, monkeypatch):
    note, seen = ProgressBar.__call__, []

    def note_and_look(bar, text):
        note(bar, text)
        if text.startswith(f"{noun} 1 of"):
            seen.append(terminal.shows(noun + r" 1 of \d+ \(.{5}\)   0%"))

    monkeypatch.setattr(ProgressBar, "__call__", note_and_look)
    with Terminal() as terminal:
        work()
    return bool(seen)


@pytest.mark.parametrize("is_parallel", [False, True])
def test_the_bar_counts_the_circuits_of_a_list(is_parallel, tmp_path):
    manager, seen = generate_quokka_pass_manager(0, 1e-2, progress=True), []
    manager.post_scheduling = PassManager([Waiting(tmp_path / "go")])

    def look():
        try:
            seen.append(terminal.shows(r"2 of 3 circuits done[^\r]* 67%"))
        finally:
            (tmp_path / "go").touch()

    with Terminal() as terminal, should_run_in_parallel.override(is_parallel):
        (looking := threading.Thread(target=look)).start()
        manager.run([rotations(), rotations(), rotations("last")], num_processes=2)
        looking.join()
    assert seen
    assert len(manager.reports) == 3


def test_nothing_is_drawn_off_a_terminal(capfd):
    with ProgressBar().shown("reading"):
        assert "qiskit-quokka bar" not in [thread.name for thread in threading.enumerate()]
    generate_quokka_pass_manager(0, 1e-2, progress=True).run([rotations(), rotations()], num_processes=1)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("progress", [None, False, [].append], ids=["none", "false", "function"])
def test_nothing_is_drawn_unasked(progress, monkeypatch):
    monkeypatch.delattr(ProgressBar, "shown")
    assert generate_quokka_pass_manager(0, 1e-2, progress=progress).run(rotations()).size()


def test_a_bad_choice_is_refused():
    with pytest.raises(InvalidInputError, match="or True for a bar, not 1"):
        QuokkaResynthesis(progress=1)
