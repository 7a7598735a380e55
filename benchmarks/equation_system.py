"""Time and memory of FORSAZ's stochastic simulation: `python -m benchmarks.equation_system`."""

import multiprocessing
import resource
import sys
import time

import macrodesk as md
from macrodesk.resources import SEED_DATA


def measured(replications: int, method: str) -> tuple[float, float]:
    """Seconds to every variable's bands over 140 quarters, and the process's peak megabytes."""
    data = md.read_file(SEED_DATA / "data/forsaz_simulated.csv")
    estimation = md.estimate(md.load_system("forsaz"), data)
    settings = md.SimulationSettings.checked(
        "Simulation", periods=140, replications=replications, solver={"method": method}
    )
    began = time.perf_counter()
    estimation.simulate(settings)
    seconds, peak = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)


if __name__ == "__main__":
    cases = [(1_000, "newton"), (1_000, "broyden"), (10_000, "newton")]
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        results = pool.starmap(measured, cases, chunksize=1)
    for (count, method), (seconds, megabytes) in zip(cases, results, strict=True):
        ratios = f"ratios {seconds / results[0][0]:.1f} and {megabytes / results[0][1]:.1f}"
        print(f"{count:,} replications by {method}: {seconds:.2f} s, {megabytes:.0f} MB; {ratios}")
