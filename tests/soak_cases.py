"""One seed gives one case of the soak: a circuit, a way into the package, and its options.

Gate sets and maps come from small pools, so that the solver's tables stay warm. Slow kinds have a small share.
"""

import random
import threading
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any

from helpers import DEFAULT_GATES, GATES
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.controlflow import get_control_flow_name_mapping
from qiskit.transpiler import CouplingMap, PassManager, Target, generate_preset_pass_manager
from qiskit.transpiler.passes import CountOps, HLSConfig
from soak_circuits import CONTROL_FLOW, EXACT_GATES, JUMPS, Builder, Recipe
from soak_hamiltonians import draw_hamiltonian_circuit

from qiskit_quokka import QuokkaResynthesis, generate_quokka_pass_manager

CLIFFORD_T_SETS = (
    DEFAULT_GATES,
    ("h", "t", "cx"),
    ("h", "s", "t", "tdg", "cz"),
    ("h", "s", "sdg", "x", "y", "z", "sx", "sxdg", "t", "tdg", "cx", "cz", "swap"),
    ("sx", "s", "x", "t", "ecr"),
)
OTHER_DISCRETE_SETS = ((*DEFAULT_GATES, "x", "ccx"), ("h", "s", "sdg", "cx"), ("h", "x", "cx", "cs"))
ROTATION_BASES = (
    ("rz", "sx", "x", "cx"),
    ("rz", "sx", "x", "ecr"),
    ("u", "cz"),
    ("h", "p", "cp"),
    ("rx", "ry", "rz", "rzz", "cz"),
)
_WIDEST_WITH_ANCILLAS = 7  # keeps the simulation quick
_HAMILTONIAN_STEP = 23  # a prime, so that these seeds meet the checks that take every nth seed
_FEED_FORWARD_STEP = 19  # likewise
_VERIFY_STEP = 7  # likewise
HLS_CHOICES = (
    {},
    {"mcx": ["n_clean_m15", "default"]},
    {"permutation": ["acg"], "linear_function": ["pmh"]},
    {"qft": ["line"], "HalfAdder": ["default"]},
)


class Way(Enum):
    PASS = "pass"
    OPTIMIZATION = "optimisation stage"
    TRANSLATION = "translation stage"
    BOTH_STAGES = "both stages"
    PRESET = "preset"


@dataclass(frozen=True)
class Device:
    gates: tuple[str, ...]
    width: int
    edges: tuple[tuple[int, int], ...] | None
    is_target: bool
    lacks_on_first_qubit: str | None = None
    has_jumps: bool = False
    """Qiskit takes a Target with these for no Clifford+T basis, and goes another way."""

    def target(self):
        target = Target(num_qubits=self.width)
        for name in (*self.gates, "measure", "reset", "delay"):
            gate, places = GATES[name], None
            if self.edges and gate.num_qubits == 2:
                places = dict.fromkeys(self.edges)
            elif self.edges and gate.num_qubits == 1:
                first = 1 if name == self.lacks_on_first_qubit else 0
                places = dict.fromkeys((qubit,) for qubit in range(first, self.width))
            target.add_instruction(gate, places)
        for name, operation in (get_control_flow_name_mapping() | (JUMPS if self.has_jumps else {})).items():
            target.add_instruction(operation, name=name)
        return target

    def keywords(self, circuit):
        """For `transpile` and the preset."""
        if self.is_target:
            return {"target": self.target()}
        extras = ["measure", "reset", "delay", *CONTROL_FLOW] if circuit.num_clbits else []
        return {"basis_gates": [*self.gates, *extras], "coupling_map": self.edges and CouplingMap(self.edges)}


@dataclass(frozen=True)
class Case:
    seed: int
    way: Way
    device: Device
    recipe: Recipe
    circuit: QuantumCircuit
    level: int
    """The optimisation level, or the effort."""
    options: dict[str, Any]
    settings: dict[str, Any] = field(default_factory=dict)
    """More of Qiskit's keywords. The methods of `hls_config` are a plain dictionary."""
    extended_stage: str | None = None
    """Gets one more pass, which changes nothing."""

    def __str__(self):
        return f"{self.way.value}, level {self.level}, {self.options | self.settings}, {self.device}"

    def zeros(self, result, report):
        """The qubits that are promised to start in 0. Ancillas come first among the qubits that a result adds."""
        width = self.circuit.num_qubits
        if self.settings.get("qubits_initially_zero"):
            return range(result.num_qubits)
        return [*self.options.get("clean", ()), *range(width, width + (report["ancillas_used"] if report else 0))]

    def _preset_keywords(self):
        keywords = {"seed_transpiler": self.seed, "qubits_initially_zero": False, **self.settings}
        if "hls_config" in keywords:
            keywords["hls_config"] = HLSConfig(**keywords["hls_config"])
        return self.device.keywords(self.circuit) | keywords

    def _manager(self):
        device, verify = self.device, self.seed % _VERIFY_STEP == 3
        if self.way is Way.PRESET:
            keywords = self._preset_keywords()
            if "qubits_initially_zero" not in self.settings:
                del keywords["qubits_initially_zero"]  # the preset keeps the whole unitary unasked
            return generate_quokka_pass_manager(self.level, verify=verify, **self.options, **keywords)
        if self.way is not Way.PASS:
            return generate_preset_pass_manager(self.level, **self.options, **self._preset_keywords())
        place = {"gate_set": device.gates, "coupling_map": device.edges}
        if self.seed % 5 == 0:
            place["gate_set"] = [GATES[name] for name in device.gates]
        if device.is_target:
            place = {"target": device.target()}
        return PassManager([QuokkaResynthesis(effort=self.level, threads=1, verify=verify, **self.options, **place)])

    def run(self):
        """The result, and the report if there is one. `transpile` gives none."""
        if self.way is Way.OPTIMIZATION:
            return transpile(
                self.circuit, optimization_level=self.level, **self.options, **self._preset_keywords()
            ), None
        manager = self._manager()
        if stage := self.extended_stage:
            setattr(manager, stage, getattr(manager, stage) + PassManager([CountOps()]))
        circuit = self.circuit.copy()
        if self.level < 3 or self.way is Way.PASS:  # Qiskit's own loop at level 3 copies it
            circuit.metadata = {"cannot be copied": threading.Lock()}
        result = manager.run(circuit)
        assert result.metadata == circuit.metadata
        result.metadata = {}  # the checks copy it
        report = manager.property_set["quokka"]
        return result, None if report and report.keys() == {"verification"} else report  # in a basis with rotations

    def run_up_to_optimisation(self):
        manager = generate_preset_pass_manager(self.level, **self._preset_keywords())
        manager.optimization = None
        return manager.run(self.circuit)

    def run_qiskit_alone(self):
        degree = self.options.get("approximation_degree", 1.0)
        return transpile(
            self.circuit, optimization_level=self.level, approximation_degree=degree, **self._preset_keywords()
        )


def _weighted(generator, weights):
    return generator.choices(list(weights), list(weights.values()))[0]


def _edges(generator, width):
    line = [(qubit, qubit + 1) for qubit in range(width - 1)]
    shapes = [line, [(0, qubit) for qubit in range(1, width)], [*line, (width - 1, 0)] if width > 2 else line]
    edges = generator.choice(shapes)
    return tuple(edges if generator.random() < 0.4 else edges + [(b, a) for a, b in edges])


def _device(generator, way, width):
    pools = {(DEFAULT_GATES,): 50, CLIFFORD_T_SETS: 30, OTHER_DISCRETE_SETS: 3}
    if way is not Way.PASS:
        pools[ROTATION_BASES] = 18
    gates = generator.choice(_weighted(generator, pools))
    is_target, edges, lacking = generator.random() < 0.3, None, None
    if width > 1 and "ccx" not in gates and generator.random() < 0.4:
        if way is not Way.PASS and width < 6 and generator.random() < 0.3:
            width += 1
        edges = _edges(generator, width)
        if is_target and way is not Way.PASS and generator.random() < 0.3:
            lacking = generator.choice([name for name in gates if name in ("sdg", "x", "tdg")] or [None])
    has_jumps = is_target and not edges and generator.random() < 0.15  # Qiskit routes no jump
    return Device(gates, width, edges, is_target, lacking, has_jumps)


def _options(generator, way, device, level, is_inexact):
    options = {}
    if way in (Way.OPTIMIZATION, Way.BOTH_STAGES):
        options["optimization_method"] = "quokka"
    if way in (Way.TRANSLATION, Way.BOTH_STAGES):
        options["translation_method"] = "quokka"
        if is_inexact and device.gates in CLIFFORD_T_SETS:
            # At levels 2 and 3 Qiskit drops gates that are within the degree of the identity, so it is kept fine there.
            degrees = {0.9: 3, 0.99: 4, 0.9999: 2, 1.0: 2} if level < 2 else {0.99999: 9, 1.0: 1}
            options["approximation_degree"] = _weighted(generator, degrees)
    if way in (Way.PASS, Way.PRESET) and device.gates in CLIFFORD_T_SETS:
        options["objective"] = _weighted(generator, {"depth": 2, "t_count": 1, "t_depth": 1})
        if generator.random() < (0.85 if is_inexact else 0.1):
            epsilons = {0.3: 10, 1e-1: 15, 1e-2: 30, 1e-3: 25, 1e-4: 10, 1e-6: 3, 1e-10: 2, 1e-14: 1, 1e-20: 1}
            options["epsilon"] = _weighted(generator, epsilons)
    return options


def _settings(generator, way, device):
    settings = {}
    if way is not Way.PASS and generator.random() < 0.3:
        settings["hls_config"] = generator.choice(HLS_CHOICES)
    if way is not Way.PASS and device.edges and generator.random() < 0.2:
        settings["layout_method"] = generator.choice(["trivial", "dense"])
    return settings


def _with_spare_qubits(generator, case):
    """A quarter of the cases get zeros or ancillas."""
    if generator.random() < 0.75:
        return case
    width, device = case.circuit.num_qubits, case.device
    if case.way is not Way.PASS and (case.way is not Way.PRESET or generator.random() < 0.5):
        return replace(case, settings=case.settings | {"qubits_initially_zero": True})
    spares = {}
    if case.way is Way.PASS:
        spares["clean"] = generator.sample(range(width), generator.randint(0, width))
    room = device.width - width if device.edges or device.is_target else max(0, _WIDEST_WITH_ANCILLAS - width)
    if case.settings.get("routing_method") != "none":
        spares["ancillas"] = generator.randint(0, min(room, 2))
    return replace(case, options=case.options | spares)


def _with_feed_forward(generator, case):
    """Half of the cases that have zeros or ancillas, and can take the option."""
    has_zeros = case.options.get("ancillas") or case.options.get("clean") or case.settings.get("qubits_initially_zero")
    if case.way not in (Way.PASS, Way.PRESET) or not has_zeros or generator.random() < 0.5:
        return case
    return replace(case, options=case.options | {"feed_forward": True})


def _feed_forward_case(seed, generator):
    """Few of the other cases have both the gates and the room that make a measurement pay."""
    width, way = generator.randint(3, 5), _weighted(generator, {Way.PASS: 1, Way.PRESET: 1})
    ancillas = generator.randint(1, min(2, _WIDEST_WITH_ANCILLAS - width))
    edges = _edges(generator, width + ancillas) if way is Way.PRESET and generator.random() < 0.5 else None
    device = Device(generator.choice(CLIFFORD_T_SETS), width + ancillas, edges, is_target=generator.random() < 0.3)
    is_dynamic, inexact = generator.random() < 0.3, int(generator.random() < 0.3)
    recipe = Recipe(
        width,
        size=generator.randint(2, 8),
        gates=("ccx", "ccx", "ccz", "cx", "h", "t"),
        composites=generator.randint(1, 2),
        inexact=inexact,
        is_dynamic=is_dynamic,
        has_control_flow=is_dynamic,
        may_jump=way is Way.PASS,
    )
    options = {"objective": _weighted(generator, {"t_count": 4, "t_depth": 1, "depth": 1}), "ancillas": ancillas}
    options |= {"feed_forward": True} | ({"epsilon": generator.choice([1e-2, 1e-4, 1e-8])} if inexact else {})
    return Case(seed, way, device, recipe, Builder(generator, recipe).build(), generator.randint(0, 1), options)


def _hamiltonian_case(seed, generator):
    circuit, way = draw_hamiltonian_circuit(generator), _weighted(generator, {Way.PASS: 3, Way.PRESET: 1})
    width, gates = circuit.num_qubits, generator.choice(_weighted(generator, {(DEFAULT_GATES,): 2, CLIFFORD_T_SETS: 1}))
    edges = _edges(generator, width) if generator.random() < 0.2 else None
    device = Device(gates, width, edges, is_target=False)
    options = {
        "objective": generator.choice(["depth", "t_count", "t_depth"]),
        "epsilon": _weighted(generator, {1e-1: 2, 1e-2: 4, 1e-4: 4, 1e-6: 1, 1e-12: 1}),
    }
    if not edges and generator.random() < 0.4:
        options["ancillas"] = _WIDEST_WITH_ANCILLAS - width
    if way is Way.PASS and generator.random() < 0.2:
        options["clean"] = generator.sample(range(width), generator.randint(1, width))
    recipe = Recipe(width, size=0, gates=EXACT_GATES, inexact=circuit.size())
    return Case(seed, way, device, recipe, circuit, _weighted(generator, {0: 5, 1: 5, 2: 1}), options)


def draw_case(seed):
    generator = random.Random(seed)
    if seed % _HAMILTONIAN_STEP == 1:
        return _with_feed_forward(generator, _hamiltonian_case(seed, generator))
    if seed % _FEED_FORWARD_STEP == 2:
        return _feed_forward_case(seed, generator)
    ways = {Way.PASS: 52, Way.PRESET: 18, Way.OPTIMIZATION: 12, Way.TRANSLATION: 10, Way.BOTH_STAGES: 8}
    way = _weighted(generator, ways)
    width = _weighted(generator, {1: 6, 2: 26, 3: 34, 4: 20, 5: 10, 6: 3.7, 7: 0.3})
    device = _device(generator, way, width)
    level = _weighted(generator, {0: 45, 1: 42, 2: 12.7, 3: 0.3})
    # Over h, x, cx and cs, the search for a gate that has no word takes seconds.
    is_native = device.gates not in ROTATION_BASES and generator.random() < (0.97 if "cs" in device.gates else 0.45)
    # Qiskit's words for rotations have hundreds of gates each.
    is_slow = way is Way.OPTIMIZATION and device.gates not in ROTATION_BASES
    is_inexact = not is_native and generator.random() < (0.02 if is_slow else 0.3)
    is_dynamic = generator.random() < 0.25
    edges = device.edges if way is Way.PASS else None
    if edges and not is_native:
        # The pass turns a gate round, and bridges one between qubits that are not coupled.
        edges = edges + tuple((b, a) for a, b in edges) if generator.random() < 0.8 else None
    longest = (
        _weighted(generator, {8: 50, 16: 35, 40: 14, 150: 1}) if is_native else _weighted(generator, {5: 3, 12: 1})
    )
    recipe = Recipe(
        width=width,
        size=generator.randint(longest // 4, longest),
        gates=device.gates if is_native else EXACT_GATES,
        edges=edges,
        composites=0 if is_native else _weighted(generator, {0: 5, 1: 4, 2: 1}),
        inexact=_weighted(generator, {1: 12, 2: 5, 4: 1}) if is_inexact else 0,
        has_parameter=not is_native
        and (way is Way.PASS or device.gates in ROTATION_BASES)
        and generator.random() < 0.1,
        is_dynamic=is_dynamic,
        has_control_flow=is_dynamic and generator.random() < 0.6,
        may_jump=way is Way.PASS or device.has_jumps,
    )
    options = _options(generator, way, device, level, is_inexact)
    settings = _settings(generator, way, device)
    if way is Way.PRESET and device.edges and is_native and not is_dynamic and generator.random() < 0.5:
        recipe = replace(recipe, width=device.width, edges=device.edges)
        settings |= {"routing_method": "none", "layout_method": "trivial"}
    circuit = Builder(generator, recipe).build()
    stage = generator.choice([None, "translation", "optimization"]) if way is Way.PRESET else None
    case = Case(seed, way, device, recipe, circuit, level, options, settings, stage)
    return _with_feed_forward(generator, _with_spare_qubits(generator, case))
