"""Speed, memory and quality beside peers. Run `python -m benchmarks --help`."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "tests"))  # its modules import each other by their bare names
