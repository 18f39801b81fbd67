"""The examples run, and so does the Python in the README and the docs."""

import os
import re
import subprocess
import sys
import sysconfig
from dataclasses import fields

import pytest
from helpers import ROOT, run_python, run_solver

from qiskit_quokka.options import PassOptions, SynthesisOptions

PRINTS = {
    "quick_start": r"quokka, epsilon(.*\n)*.*quokka, ch +depth +7 +T-count +2\n.*\n.*ccx +depth +8 +T-count +7",
    "pass_manager": "equivalent: True",
    "approximation": r"depth 10 +fidelity 0\.975.*\n(.*\n)*depth 15 +fidelity 0\.9968",
    "rotations": r"keywords +depth +\d+ +T-count +\d+\n.*\ninfidelity at most (1\.0e-06|\d\.\de-07)",
    "objectives": r"t_count +depth +\d+ +T-count +19 (.*\n)*equivalent: True",
    "states": r"four qubits +depth +3 .*True\n(.*\n)*C3X.*T-count +15",
    "custom_gate_set": r"P\(π/8\)",
    "outside_d4max": "depth 4, optimal: True",
    "dask_cluster": r"depth \d+",
}
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", ROOT / "examples/README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.stem)
def test_an_example(path, tmp_path):
    environment = {**os.environ, "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]}
    done = subprocess.run([sys.executable, path], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert re.search(PRINTS[path.stem], done.stdout)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```python" in page.read_text()], ids=lambda page: page.name
)
def test_code_prints_what_its_comments_say(page, tmp_path):
    code = "\n".join(re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL))
    assert run_python(code, cwd=tmp_path).splitlines() == re.findall(r"print\(.*\)  # (.*)", code)


def test_links_lead_somewhere():
    links = [page.parent / link for page in PAGES for link in re.findall(r"\]\((?!https:|#)([^)#]+)", page.read_text())]
    assert links
    assert [link for link in links if not link.exists()] == []


def test_links_lead_to_headings():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\(([\w./-]*)#([\w-]+)\)", page.read_text()):
            headings = re.findall(r"^#+ (.*)", (page.parent / path if path else page).read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], page.name


def test_every_page_and_example_is_listed():
    for index, pattern in ((ROOT / "README.md", "docs/*.md"), (ROOT / "examples/README.md", "*.py")):
        names = [path.relative_to(index.parent) for path in index.parent.glob(pattern)]
        assert [name for name in names if f"]({name}) |" not in index.read_text()] == []


def test_every_option_is_documented():
    for options, name in ((SynthesisOptions, "synthesize.md"), (PassOptions, "pass.md")):
        page = (ROOT / "docs" / name).read_text()
        assert [option.name for option in fields(options) if f"`{option.name}`" not in page] == []
    solver = (ROOT / "docs" / "solver.md").read_text()
    assert [flag for flag in re.findall(r"--\w+", run_solver("", "--help").stdout) if flag not in solver] == []
