"""The command's arguments and exit codes."""

import logging
import os
import signal
import sys
import traceback
from argparse import SUPPRESS, ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Collection, Sequence
from dataclasses import fields
from importlib.metadata import version

from ..errors import ImpossibleError, InvalidInputError, OutOfBudgetError, QuokkaError
from ..estimation.estimating import REFUSED_OPTIONS
from ..formats.writing import FORMATS, check_writable
from ..options import EquivalenceOptions, Options, PassOptions, SynthesisOptions
from . import commands

_EXIT_CODES = {InvalidInputError: 2, OutOfBudgetError: 3, ImpossibleError: 4}
_EPILOGUE = """\
A FILE is OpenQASM 2 or 3, QPY, or a matrix as .npy or text; - is standard input.
synthesize and encode also take a state or an isometry in place of the matrix.

examples:
  qiskit-quokka optimize adder.qasm -o shallow.qasm --verify
  qiskit-quokka synthesize matrix.npy --epsilon 1e-4 --draw
  qiskit-quokka estimate trotter.qasm --epsilon 1e-3
  qiskit-quokka equivalent adder.qasm shallow.qasm

exit codes:
  0 done, or equivalent   1 not equivalent   2 bad input
  3 out of budget         4 impossible       5 the solver failed
  6 an unexpected error"""


def _add_options(parser: ArgumentParser, options: type[Options], only: Collection[str] = ()) -> None:
    for option in fields(options):
        if option.name in only or not only:
            flag = "--" + option.name.replace("_", "-")
            if option.metadata["parse"] is bool:
                parser.add_argument(flag, action="store_true", default=SUPPRESS, help=option.metadata["help"])
                continue
            default = ",".join(option.default) if isinstance(option.default, tuple) else option.default
            text = option.metadata["help"] + ("" if default in (None, "") else f" (default: {default})")
            parser.add_argument(flag, type=option.metadata["parse"], default=SUPPRESS, help=text)
    parser.set_defaults(option_names=[option.name for option in fields(options)])


def _parser() -> ArgumentParser:
    layout = {"epilog": _EPILOGUE, "formatter_class": RawDescriptionHelpFormatter}
    parser = ArgumentParser("qiskit-quokka", description="Clifford+T circuits of least depth.", **layout)  # type: ignore[arg-type]
    parser.add_argument("--version", action="version", version=version("qiskit-quokka"))
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, text: str, *, converts: bool = True) -> ArgumentParser:
        sub = subparsers.add_parser(name, help=text, description=text, **layout)  # type: ignore[arg-type]
        sub.set_defaults(run=getattr(commands, f"run_{name}"), option_names=[], output=None)
        if converts:
            sub.add_argument("file", nargs="?", default="-", metavar="FILE", help="the input (default: standard input)")
            sub.add_argument("-o", "--output", metavar="FILE", help="write the result here, whole or not at all")
        sub.add_argument("--json", action="store_true", help="print the facts as JSON")
        return sub

    for name, text, options in (
        (
            "synthesize",
            "find a circuit of least depth, T-count or T-depth for a small unitary or state",
            SynthesisOptions,
        ),
        ("optimize", "lower a whole circuit to the gate set, and make it shallower", PassOptions),
    ):
        sub = command(name, text)
        sub.add_argument("--format", choices=FORMATS, help="of the result (default: by the suffix of -o, or qasm2)")
        sub.add_argument("--draw", action="store_true", help="draw the result on standard error")
        _add_options(sub, options)

    sub = command("estimate", "count what a circuit costs in the gate set, without expanding its calls and loops")
    _add_options(
        sub, PassOptions, [option.name for option in fields(PassOptions) if option.name not in REFUSED_OPTIONS]
    )

    sub = command("equivalent", "tell whether two circuits or matrices are equal up to a phase", converts=False)
    sub.add_argument("first", metavar="FILE")
    sub.add_argument("second", metavar="FILE")
    sub.add_argument("--fidelity", action="store_true", help="print their fidelity too")
    _add_options(sub, EquivalenceOptions)

    sub = command("encode", "write the search for one depth as a weighted CNF for any d4Max")
    sub.add_argument("--depth", type=int, required=True, help="the number of layers")
    _add_options(sub, SynthesisOptions, ("gate_set", "encoding", "coupling_map", "ancillas", "up_to"))

    sub = command("cache", "show or clear the solver's tables on disk", converts=False)
    sub.add_argument("action", nargs="?", choices=("info", "clear"), default="info")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    logging.getLogger("qiskit_quokka").addHandler(logging.NullHandler())  # the summary says what the warnings would
    parser = _parser()
    arguments = parser.parse_args(argv)
    if getattr(arguments, "file", None) == "-" and sys.stdin.isatty():
        parser.error("give a FILE, or pipe one to standard input")
    options = {name: getattr(arguments, name) for name in arguments.option_names if name in arguments}
    try:
        check_writable(arguments.output)
        return int(arguments.run(arguments, options))
    except QuokkaError as error:
        print(f"qiskit-quokka: {error}", file=sys.stderr)
        return next((code for kind, code in _EXIT_CODES.items() if isinstance(error, kind)), 5)
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains as it flushes at exit
        return 128 + signal.SIGPIPE
    except OSError as error:
        print(f"qiskit-quokka: {error}", file=sys.stderr)
        return 2
    except BaseException:  # Rust's panics are no Exception. Left alone, Python exits with 1, "not equivalent".
        traceback.print_exc()
        print(
            "qiskit-quokka: an unexpected error; please report it, with the input and the lines above.", file=sys.stderr
        )
        return 6
