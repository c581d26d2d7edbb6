"""Lower bounds and proofs of optimality, from HiGHS on the flow model."""

from problems.msd.exact.proof import check_provable, prove

__all__ = ["check_provable", "prove"]
