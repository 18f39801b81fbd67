"""Lowers Toffoli gates to ANDs on clean qubits, which measurements undo."""
