"""Redraws the tutorial's pictures, by running its code in this folder."""

import os
import re
from pathlib import Path

os.chdir(Path(__file__).parent)
exec("\n".join(re.findall(r"```python\n(.*?)```", Path("tutorial.md").read_text(), re.DOTALL)))
