"""Any d4Max as the solver: python outside_d4max.py PATH. With no path, our own program plays the part."""

import sys

from qiskit.circuit.library import CSGate

from qiskit_quokka import encode, synthesize

result = synthesize(CSGate(), solver=sys.argv[1] if len(sys.argv) > 1 else "quokka-d4max")
print(f"depth {result.depth}, optimal: {result.optimal}")

with open("cs.cnf", "w") as file:
    file.write(encode(CSGate(), result.depth).to_dimacs())
print('To solve one depth by hand: PATH -i cs.cnf --complex 1 --threshold "3.999999 0"')
