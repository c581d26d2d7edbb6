"""Exact solvers to measure the heuristics against, each run as `python -m benchmarks.peers`."""
