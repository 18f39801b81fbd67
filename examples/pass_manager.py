"""The pass on an adder, with its report, and a check of the result."""

from qiskit.synthesis import adder_ripple_c04
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis, equivalent

adder = adder_ripple_c04(2)
manager = PassManager([QuokkaResynthesis()])
result = manager.run(adder)
for name, value in manager.property_set["quokka"].items():
    print(f"{name:22}{value}")
print("equivalent:", equivalent(adder, result))
