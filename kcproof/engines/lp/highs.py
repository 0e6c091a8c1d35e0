"""Running HiGHS silently, on one thread and deterministically, and reading its basis."""

from math import inf

import highspy

from kcproof.engines.lp.form import Basis

Place, Status = highspy.HighsBasisStatus, highspy.HighsModelStatus

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "solver": "simplex",
    "presolve": "off",
    "presolve_rule_off": 1 << 10,  # the search for dependent equations: slow on flows, and ruled by a clock
    "small_matrix_value": 1e-12,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
}

_pool_size = getattr(highspy.Highs, "getThreadSchedulerNumThreads", lambda: 0)  # older releases do not say


def new_highs() -> highspy.Highs:
    """An empty model."""
    highs = highspy.Highs()
    for name, value in _OPTIONS.items():
        highs.setOptionValue(name, value)
    return highs


def limit_iterations(highs: highspy.Highs) -> None:
    """Set an iteration limit in case HiGHS cycles. A time limit would not be deterministic."""
    highs.setOptionValue("simplex_iteration_limit", 20_000 + 20 * (highs.getNumRow() + highs.getNumCol()))


def run(highs: highspy.Highs, seconds: float = inf) -> None:
    """Run HiGHS, and after an error run it again from scratch. A failure shows only in the model's status."""
    highs.setOptionValue("time_limit", highs.getRunTime() + seconds)  # its clock counts every run
    callers_pool = _pool_size() > 0
    try:
        if highs.run() == highspy.HighsStatus.kError:
            if highs.getModelStatus() == Status.kNotset:
                highs.setOptionValue("threads", 0)  # HiGHS refuses 1 if the caller has used it with more
            highs.clearSolver()
            highs.run()
    finally:
        if not callers_pool:  # HiGHS would keep our pool of one thread, and refuse the caller a larger one
            highspy.Highs.resetGlobalScheduler(True)


def read_basis(highs: highspy.Highs, keys: list[int]) -> Basis | None:
    """The basis at which HiGHS stopped, if it has one. `keys` names its columns and then its rows."""
    found = highs.getBasis()
    if not found.valid:
        return None
    places = list(zip(keys, map(int, found.col_status + found.row_status)))
    basic, upper = int(Place.kBasic), int(Place.kUpper)
    return Basis([key for key, p in places if p == basic], [key for key, p in places if p == upper])
