"""``python -m qiskit_quokka`` is the command, for an install whose scripts are not on the PATH."""

import sys

from .cli.main import main

if __name__ == "__main__":
    sys.exit(main())
