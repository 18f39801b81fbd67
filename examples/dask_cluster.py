"""Blocks solved on a Dask cluster. Each worker needs qiskit-quokka; for a remote one, use Client(ADDRESS)."""

from dask.distributed import Client
from qiskit.synthesis import adder_ripple_v95
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis

if __name__ == "__main__":
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        # The workers run side by side, so each solver gets one thread.
        manager = PassManager([QuokkaResynthesis(executor=client.get_executor(), threads=1)])
        print("depth", manager.run(adder_ripple_v95(3)).depth())
