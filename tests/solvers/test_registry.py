from helpers import run_python

BACK_END = """
from qiskit_quokka.solvers.bundled import BundledSolver

class Loud:
    def solve(self, request):
        print("asked")
        return BundledSolver().solve(request)
"""


def test_another_package_can_register_a_back_end(tmp_path):
    (tmp_path / "loud.py").write_text(BACK_END)
    (info := tmp_path / "loud-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: loud\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[qiskit_quokka.solvers]\nloud = loud:Loud\n")
    code = f"import sys; sys.path.append({str(tmp_path)!r}); from qiskit_quokka import synthesize; "
    code += "print(synthesize([[1, 0], [0, -1]], solver='loud').depth)"
    assert run_python(code).split() == ["asked", "asked", "asked", "2"]
