"""The largest sizes in the paper's tables, each case in a new process with an empty cache."""

from argparse import Namespace
from statistics import mean

from tests.helpers import load_cases

from .exact import ours
from .measuring import cold, heading, row


def run(_: Namespace) -> None:
    heading("Cases over h, t, tdg and cx", "Mean seconds")
    for name in ("random_q2_d7_", "random_q3_d5_", "random_q4_d4_", "random_q5_d3_", "random_q6_d2_", "ch", "ccx"):
        cases = [case for case in load_cases("exact") if case["name"].startswith(name) and "s" not in case["gates"]]
        row(name.rstrip("_"), mean(cold(ours, [case]).seconds for case in cases))
