"""Any d4Max executable, started anew for each formula."""

import sys
from dataclasses import dataclass
from pathlib import Path

from ..errors import SolverError
from ..limits import Deadline
from .channel import Channel
from .protocol import Request


@dataclass(frozen=True)
class ExternalSolver:
    path: str

    def solve(self, request: Request) -> str:
        guard = Channel(
            [sys.executable, "-I", "-S", str(Path(__file__).with_name("guard.py")), self.path, *request.d4max_flags()]
        )
        try:
            formula = request.dimacs.encode()
            return guard.exchange(b"%d\n" % len(formula) + formula, Deadline.after(request.timeout))
        except EOFError as error:
            raise SolverError(f"The solver {self.path} failed; check that it runs on its own. {error}") from error
        finally:
            guard.close()
