"""The preset's pass manager, which keeps the report of each circuit of a list and counts them for the bar.

Qiskit keeps only the last circuit's property set, and from another process it brings back nothing but the result.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import NamedTemporaryFile
from typing import Any

from qiskit.circuit import QuantumCircuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import StagedPassManager

from ..progress import Count, ProgressBar, showing
from .compiler import Compiler
from .staged_check import verdict_of_stages

_REPORT_IN_TRANSIT = "_quokka_report"
"""The attribute of a result that holds its report until ``run`` takes it off."""


class QuokkaPassManager(StagedPassManager):
    reports: list[dict[str, Any] | None]
    """One for each circuit of the last run, in their order. It is None where Qiskit's own result was kept."""

    def __init__(self, manager: StagedPassManager, shared: Compiler, all_start_at_zero: bool) -> None:
        super().__init__(manager.stages, **{stage: getattr(manager, stage) for stage in manager.expanded_stages})
        self.reports = []
        self._shared, self._all_start_at_zero = shared, all_start_at_zero
        self._tally: str | None = None
        """A file that grows by a byte for each finished circuit, in whichever process."""

    def run(self, circuits: Any, *arguments: Any, **keywords: Any) -> Any:
        self.reports = []
        is_list = isinstance(circuits, list)
        with self._showing_progress(len(circuits) if is_list else 1):
            results = super().run(circuits, *arguments, **keywords)
        self.reports = [vars(result).pop(_REPORT_IN_TRANSIT, None) for result in (results if is_list else [results])]
        return results

    def _passmanager_backend(self, passmanager_ir: DAGCircuit, in_program: QuantumCircuit, **keywords: Any) -> Any:
        result = super()._passmanager_backend(passmanager_ir, in_program, **keywords)
        if self._shared.options.verify:
            verdict = verdict_of_stages(in_program, result, self.property_set, self._all_start_at_zero)
            self.property_set["quokka"] = (self.property_set["quokka"] or {}) | {"verification": verdict}
        setattr(result, _REPORT_IN_TRANSIT, self.property_set["quokka"])
        if self._tally:
            with open(self._tally, "ab") as tally:
                tally.write(b".")
        return result

    @contextmanager
    def _showing_progress(self, count: int) -> Iterator[None]:
        progress = self._shared.progress
        if count < 2 or not isinstance(progress, ProgressBar):
            with showing(progress):
                yield
            return
        with (
            NamedTemporaryFile(prefix="qiskit-quokka-") as tally,
            progress.shown("compiling", lambda: Count(os.fstat(tally.fileno()).st_size, count)),
        ):
            self._tally = tally.name
            try:
                yield
            finally:
                self._tally = None
