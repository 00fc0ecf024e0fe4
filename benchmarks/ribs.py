"""Times a ribbed pitch, and compares every turbulence model on ribs and behind a step.

python benchmarks/ribs.py [speed] [models]
"""

import sys
import time

import numpy as np
from expansion_run import EXPANSIONS
from timing import one_core, report, solve_anew

import fv
from fv.validation import ribs, step

MODELS = "v2-f", "k-epsilon-pipe", "k-epsilon-akn", "k-omega-sst"
ROUNDS = 3


def speed() -> bool:
    """Time each pitch, with its plain tube, against the SST expansion on its default mesh."""
    cases = {
        "expansion": EXPANSIONS["sst"].case(),
        "ribbed-tube": fv.load("ribbed-tube"),
        "e/D 0.02, p/e 40, Re 100 000": ribs.pitch_case(1e5, ribs.AIR, ribs.square_ribs(0.02, 40)),
    }
    times = dict.fromkeys(cases, 0.0)
    with one_core():
        for number in range(ROUNDS + 1):
            for name, case in cases.items():
                start = time.process_time()
                solve_anew(case)
                times[name] += (time.process_time() - start) / ROUNDS * bool(number)
    unit = times.pop("expansion")
    met = [
        report(f"{name} ({own:.1f} s) / the SST expansion", own / unit, most=2)
        for name, own in times.items()
    ]
    return all(met)


def _span(errors: list[float]) -> str:
    return f"{100 * min(errors):+.0f} to {100 * max(errors):+.0f} %"


def models() -> bool:
    """Print the manual's table. The ribs carry air."""
    print("| Model | Ribs within 25 % | Friction | Nu | Step: reattachment | Step: St |")
    for model in MODELS:
        pairs = [ribs.against_correlations(tube, ribs.AIR, model) for tube in ribs.RIBBED_TUBES]
        within = sum(all(check.passed for check in pair) for pair in pairs)
        friction, nusselt = np.transpose([[check.error for check in pair] for pair in pairs])
        length, *heat = (check.error for check in step.with_model(model))
        cells = _span(friction), _span(nusselt), f"{100 * length:+.0f} %", _span(heat)
        print(f"| `{model}` | {within} of {len(pairs)} | {' | '.join(cells)} |", flush=True)
    return True


if __name__ == "__main__":
    parts = {"speed": speed, "models": models}
    met = [parts[name]() for name in sys.argv[1:] or parts]
    sys.exit(not all(met))
