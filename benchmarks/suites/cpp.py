"""The same annealing and steepest descent in easylocal, in C++ and in simanneal.

The C++ is built for each problem alone with `g++ -O3 -march=native`, checks no index, and walks
the very same path, which the suite verifies. Each figure is the fastest of 25 turns, in
nanoseconds per move priced. The problems are weighted tardiness of 100 jobs under swaps, and a
tour of 300 cities under 2-opt.
"""

from benchmarks.cpp import machine, tour
from benchmarks.cpp.race import race, simanneal_on_tour
from benchmarks.harness import Bench
from easylocal.experiments.tables import markdown


def run(bench: Bench) -> str:
    steps, repeats = (20_000, 1) if bench.quick else (1_000_000, 25)
    courses = {"Tardiness": machine.course(), "Tour": tour.course()}
    laps = {problem: race(course, steps, repeats) for problem, course in courses.items()}
    rows = []
    for problem, methods in laps.items():
        for method, contestants in methods.items():
            cpp, *ours = (lap.nanoseconds_per_move for lap in contestants.values())
            rows.append(
                [problem, method, *(f"{ns:.1f}" for ns in (cpp, *ours)), f"{min(ours) / cpp:.2f}"]
            )
    header = ["Problem", "Method", "C++", "Generator", "Cursor", "Faster form / C++"]
    slow = simanneal_on_tour(courses["Tour"], steps).nanoseconds_per_move
    ratio = slow / laps["Tour"]["annealing"]["generator"].nanoseconds_per_move
    return (
        f"{markdown(header, rows)}\n\n"
        f"On the tour simanneal takes {slow:.0f} ns a move, {ratio:.0f} times as long as easylocal."
    )
