"""Depth-optimal Clifford+T synthesis for Qiskit. The names in ``__all__`` are public; submodules are private."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .equivalence.comparison import equivalent, fidelity
    from .errors import (
        ImpossibleError,
        InvalidInputError,
        OutOfBudgetError,
        QuokkaError,
        SolverError,
        VerificationError,
    )
    from .estimation.estimating import estimate
    from .estimation.resources import Resources
    from .synthesis.encode import encode
    from .synthesis.result import SynthesisResult
    from .synthesis.synthesizer import synthesize
    from .transpiler.preset import generate_quokka_pass_manager
    from .transpiler.resynthesis import QuokkaResynthesis

__all__ = [
    "ImpossibleError",
    "InvalidInputError",
    "OutOfBudgetError",
    "QuokkaError",
    "QuokkaResynthesis",
    "Resources",
    "SolverError",
    "SynthesisResult",
    "VerificationError",
    "encode",
    "equivalent",
    "estimate",
    "fidelity",
    "generate_quokka_pass_manager",
    "synthesize",
]

# Qiskit loads every installed plugin on each run, so nothing is imported until it is used.
_HOMES = {
    "QuokkaResynthesis": ".transpiler.resynthesis",
    "Resources": ".estimation.resources",
    "SynthesisResult": ".synthesis.result",
    "encode": ".synthesis.encode",
    "equivalent": ".equivalence.comparison",
    "estimate": ".estimation.estimating",
    "fidelity": ".equivalence.comparison",
    "generate_quokka_pass_manager": ".transpiler.preset",
    "synthesize": ".synthesis.synthesizer",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("qiskit-quokka")
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(_HOMES.get(name, ".errors"), __name__), name)
    return value


def __dir__() -> list[str]:
    return __all__
