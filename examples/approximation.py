"""Plots the best fidelity to Rz(π/8) at each depth, as fidelity.png."""

import math

from matplotlib.figure import Figure
from qiskit.circuit.library import RZGate

from qiskit_quokka import synthesize

infidelities, epsilon = {}, 0.1
while epsilon > 1e-5:
    result = synthesize(RZGate(math.pi / 8), gate_set=["h", "t", "tdg"], epsilon=epsilon)
    infidelities[result.depth] = 1 - result.fidelity
    epsilon = 0.999 * (1 - result.fidelity)  # asks for the shallowest circuit that is better

for depth, infidelity in infidelities.items():
    print(f"depth {depth:2}  fidelity {1 - infidelity:.6f}")

figure = Figure(layout="constrained")
axes = figure.subplots()
axes.step(list(infidelities), [1 - infidelity for infidelity in infidelities.values()], "o-", where="post")
axes.set(xlabel="depth", ylabel="best fidelity", yscale="logit", title="Rz(π/8) over {h, t, tdg}")
figure.savefig("fidelity.png")
