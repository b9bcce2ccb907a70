#!/usr/bin/env python3
"""Runs OR-Tools CP-SAT beside Tokenplan on fresh random flow sets, and prints a Markdown table.

Needs `pip install ortools` and a release build. It is a benchmark, not a test.
"""

import argparse
import json
import math
import random
import statistics
import subprocess
import time
from dataclasses import dataclass

from ortools.sat.python import cp_model

FAMILIES = {
    "binary": [2, 4, 8, 16, 32],
    "mixed": [2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 24, 30],
    "awkward": [3, 4, 5, 6, 7, 8, 9, 10, 12, 14],
}
Flows = list[tuple[int, int]]  # period in dispatcher cycles, cycle in microseconds


@dataclass
class Outcome:
    peak: int
    proved: bool
    seconds: float

    def cells(self) -> str:
        return f"{self.peak}{'*' if self.proved else ''} | {self.seconds:.3f}"


def laid_out_peak(flows: Flows, offsets: list[int]) -> int:
    cycles = range(math.lcm(*(period for period, _ in flows)))
    placed = list(zip(flows, offsets, strict=True))
    return max(sum(time for (period, time), offset in placed if cycle % period == offset) for cycle in cycles)


def tokenplan(binary: str, flows: Flows) -> tuple[Outcome, int]:
    """Our result, timed from outside the process, and the greedy peak."""
    rows = [{"name": f"f{at}", "period": f"{period} s", "cycle": f"{us} us"} for at, (period, us) in enumerate(flows)]
    plan = {
        "format": 1,
        "name": "comparison",
        "bus": {"ring_latency": "0.1 ms"},
        "dispatcher": {"cycle": "1 s"},
        "masters": [{"address": 1, "flows": rows}],
    }
    began = time.perf_counter()
    done = subprocess.run(
        [binary, "analyze", "-", "--json"], input=json.dumps(plan).encode(), capture_output=True, check=True
    )
    seconds = time.perf_counter() - began
    schedule = json.loads(done.stdout)["iph"][0]
    peak = laid_out_peak(flows, [flow["offset"] for flow in schedule["flows"]])
    if peak != schedule["peak_us"]:
        raise SystemExit(f"the offsets give {peak}, not {schedule['peak_us']}")
    return Outcome(peak, schedule["optimal"], seconds), schedule["greedy_peak_us"]


def cp_sat(flows: Flows, limit: float) -> Outcome:
    model = cp_model.CpModel()
    peak = model.new_int_var(0, sum(us for _, us in flows), "peak")
    sends = [[model.new_bool_var("") for _ in range(period)] for period, _ in flows]
    for offsets in sends:
        model.add_exactly_one(offsets)
    model.add(sends[0][0] == 1)  # Shifting every flow alike changes nothing.
    for cycle in range(math.lcm(*(period for period, _ in flows))):
        model.add(sum(us * offsets[cycle % period] for (period, us), offsets in zip(flows, sends, strict=True)) <= peak)
    model.minimize(peak)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.num_workers = 2
    proved = solver.solve(model) == cp_model.OPTIMAL
    return Outcome(round(solver.objective_value), proved, solver.wall_time)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", default="target/release/tokenplan")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=20, help="CP-SAT's limit per set")
    parser.add_argument("--sizes", type=int, nargs="+", default=[8, 14, 24, 48, 120])
    arguments = parser.parse_args()
    print("| Periods | Flows | Greedy, µs | Tokenplan, µs | s | CP-SAT, µs | s |\n|---|--:|--:|--:|--:|--:|--:|")
    pairs = []
    for family, periods in FAMILIES.items():
        for size in arguments.sizes:
            chance = random.Random(f"{arguments.seed} {family} {size}")
            flows = [(chance.choice(periods), chance.randint(100, 2000)) for _ in range(size)]
            ours, greedy = tokenplan(arguments.binary, flows)
            theirs = cp_sat(flows, arguments.seconds)
            pairs.append((ours, theirs))
            print(f"| {family} | {size} | {greedy} | {ours.cells()} | {theirs.cells()} |", flush=True)
    proved = [(ours, theirs) for ours, theirs in pairs if theirs.proved]
    worse = sum(ours.peak > theirs.peak for ours, theirs in pairs)
    print(f"\n* proved optimal. Worse than CP-SAT on {worse} of {len(pairs)}.")
    if proved:
        ratio = statistics.median(ours.seconds / theirs.seconds for ours, theirs in proved)
        also_proved = sum(ours.proved for ours, _ in proved)
        print(f"Proved {also_proved} of its {len(proved)} optima, in {ratio:.3f} of its time at the median.")


if __name__ == "__main__":
    main()
