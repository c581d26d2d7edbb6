"""A long comparison of machine code with Python. `--functions 1 --seed N` repeats one function."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from faulthandler import dump_traceback_later
from multiprocessing import get_context

from tests.easylocal.differential.comparison import Report, check
from tests.easylocal.differential.generator import generate

SECONDS_OF_A_BATCH = 300


def check_apart(functions):
    """Check in a process of its own. If that dies or hangs, find the functions that cause it."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        try:
            process.submit(dump_traceback_later, SECONDS_OF_A_BATCH, exit=True)
            return process.submit(check, functions).result()
        except BrokenProcessPool:
            report = Report()
    if len(functions) == 1:
        report.find(functions[0], "The process died or hung.")
    else:
        report.add(check_apart(functions[::2]))
        report.add(check_apart(functions[1::2]))
    return report


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--functions", type=int, default=3000, help="how many to generate")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first function")
    parser.add_argument("--batch", type=int, default=20, help="functions to one compilation")
    parser.add_argument("--jobs", type=int, default=1, help="processes at a time")
    options = parser.parse_args()
    functions = [generate(options.seed + number) for number in range(options.functions)]
    batches = [functions[at : at + options.batch] for at in range(0, len(functions), options.batch)]
    total = Report()
    with ThreadPoolExecutor(options.jobs) as threads:
        for batch, report in zip(batches, threads.map(check_apart, batches), strict=True):
            total.add(report)
            progress = f"Seeds {batch[0].seed} to {batch[-1].seed}: {dict(report.counts)}"
            print(*report.findings, progress, sep="\n", flush=True)
    for cause, count in total.causes.most_common():
        print(f"{count:6} {cause}")
    print(f"{len(total.findings)} differences or crashes; {dict(total.counts)}")
    return bool(total.findings)


if __name__ == "__main__":
    sys.exit(main())
