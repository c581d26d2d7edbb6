"""The best staffing of a fixed set of shifts, as a min-cost flow.

`flow_network` and `best_staffing` are the reference. The other modules are the incremental flow
that the search runs on.
"""

from problems.msd.flow.network import best_staffing, flow_network

__all__ = ["best_staffing", "flow_network"]
