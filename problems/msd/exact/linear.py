"""Linear programs for HiGHS, and bounds on them that hold whatever its tolerances were."""

from typing import Any, NamedTuple

import numpy as np
from highspy import Highs, MatrixFormat, ObjSense
from numpy.typing import ArrayLike, NDArray

__all__ = ["DualBound", "LinearProgram", "dual_bound", "load"]

Floats = NDArray[np.float64]


class LinearProgram(NamedTuple):
    """Minimize `cost @ x` with `row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`."""

    cost: Floats
    lower: Floats
    upper: Floats
    matrix: Any
    row_lower: Floats
    row_upper: Floats


class DualBound(NamedTuple):
    """Every solution costs at least `value + surcharges @ (x - lower)`."""

    value: float
    surcharges: Floats


def load(program: LinearProgram, integers: ArrayLike = (), **options: Any) -> Highs:
    """Return a silent HiGHS on one thread, in which the columns `integers` must be whole."""
    highs = Highs()  # type: ignore[no-untyped-call]
    for name, value in ({"output_flag": False, "threads": 1} | options).items():
        highs.setOptionValue(name, value)
    matrix = program.matrix.tocsr()
    integrality = np.zeros(len(program.cost), np.int32)
    integrality[np.asarray(integers, np.int64)] = 1
    highs.passModel(
        matrix.shape[1],
        matrix.shape[0],
        matrix.nnz,
        int(MatrixFormat.kRowwise),
        int(ObjSense.kMinimize),
        0.0,
        program.cost,
        program.lower,
        program.upper,
        program.row_lower,
        program.row_upper,
        matrix.indptr,
        matrix.indices,
        matrix.data,
        integrality,
    )
    return highs


def dual_bound(program: LinearProgram) -> DualBound:
    """Solve `program`, whose columns have finite bounds, by an interior point.

    The bound is computed here from the prices of the rows. Any prices give a true one.
    """
    highs = load(program, solver="ipm", run_crossover="choose", presolve="off")
    highs.run()
    solution = highs.getSolution()
    prices = np.nan_to_num(solution.row_dual if solution.dual_valid else 0 * program.row_lower)
    sides = np.where(prices > 0, program.row_lower, program.row_upper)
    prices, sides = (np.where(np.isfinite(sides), one, 0) for one in (prices, sides))
    reduced = program.cost - prices @ program.matrix
    terms = np.r_[prices * sides, reduced * np.where(reduced > 0, program.lower, program.upper)]
    rounding = 1e-13 * np.abs(terms).sum()
    return DualBound(float(terms.sum() - rounding), np.maximum(reduced, 0))
