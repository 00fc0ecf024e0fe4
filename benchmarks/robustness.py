"""Each random case must converge and balance to 1e-6, or stop with a physical cause.

python benchmarks/robustness.py [GROUP [FIRST_SEED [COUNT]]]
"""

import sys
import time
from collections import Counter

import random_banks
import random_cases
import random_physics

import fv

GROUPS = {
    "pipes": (random_cases.pipe, 1000),
    "quiet-inlets": (random_cases.quiet_pipe, 300),
    "shaped": (random_cases.shaped_pipe, 300),
    "ribbed": (random_cases.ribbed_pitch, 100),
    "supercritical": (random_cases.supercritical, 100),
    "two-phase": (random_cases.two_phase, 1000),
    "tips": (random_cases.tipped_pool, 200),
    "wicks": (random_cases.wicked_pipe, 1000),
    "transients": (random_cases.transient, 200),
    "wicked-transients": (random_cases.wicked_transient, 100),
    "banks": (random_banks.bank, 200),
    "physics": (random_physics.steady, 300),
    "shaped-physics": (random_physics.shaped, 60),
    "scheduled-inlets": (random_physics.scheduled, 60),
}
CONVERGED, FORCED = "converged", "converged without buoyancy"
LEAST_CONVERGED = {"shaped": 0.97}
"""At least this share of a group must converge, whatever stops the others."""


def outcome(case: fv.Case) -> tuple[bool, str]:
    """Whether a case has ended as it should, and how."""
    try:
        result = fv.solve(case)
    except fv.SolveError as stop:
        causes = [cause for cause in random_cases.PHYSICAL if cause in str(stop)]
        return bool(causes), causes[0] if causes else str(stop)
    if not (error := result["energy_balance_error"]) < 1e-6:
        return False, f"out of balance by {error:.1e}"
    return True, FORCED if "buoyancy-dropped" in result["warning_codes"] else CONVERGED


def run(group: str, first: int = 0, count: int = 0) -> bool:
    draw, usual = GROUPS[group]
    ends, slowest = Counter[str](), (0.0, 0)
    for seed in range(first, first + (count or usual)):
        start = time.process_time()
        good, how = outcome(fv.build(draw(random_cases.Dice(seed))))
        slowest = max(slowest, (time.process_time() - start, seed))
        ends[how if good else "FAILED"] += 1
        if not good:
            print(f"{group}, seed {seed}: {how}", flush=True)
    print(f"{group}: {dict(ends.most_common())}. Slowest: seed {slowest[1]}, {slowest[0]:.0f} s")
    share = (ends[CONVERGED] + ends[FORCED]) / ends.total()
    return not ends["FAILED"] and share >= LEAST_CONVERGED.get(group, 0)


if __name__ == "__main__":
    numbers = map(int, sys.argv[2:])
    met = [run(group, *numbers) for group in sys.argv[1:2] or GROUPS]
    sys.exit(not all(met))
