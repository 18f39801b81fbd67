"""Counts our formulas with the package d4solver, which shares no code with us."""

import pytest


def count(dimacs, units=()):
    """The weighted count over all variables, with the literals of ``units`` true."""
    py_d4 = pytest.importorskip("py_d4", reason="d4solver has wheels for x86-64 Linux only")
    clauses, weights, variables = [[unit] for unit in units], {}, 0
    for words in map(str.split, dimacs.splitlines()):
        if words[0] == "p":
            variables = int(words[2])
        elif words[:2] == ["c", "p"]:
            weights[int(words[3])] = (words[4], words[5] if words[2] == "complex" else "0")
        elif words[0] != "c":
            clauses.append([int(word) for word in words[:-1]])
    solver = py_d4.Solver(clauses, variables)
    if any(imaginary != "0" for _, imaginary in weights.values()):
        solver.setWeights({literal: " ".join(parts) for literal, parts in weights.items()}, py_d4.WeightType.COMPLEX)
    elif weights:
        solver.setWeights({literal: real for literal, (real, _) in weights.items()}, py_d4.WeightType.FLOAT)
    return complex(str(solver.count().getResult()).replace(" ", "").replace("+-", "-").replace("i", "j"))
