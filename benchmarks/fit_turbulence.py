"""Fits the constants of `k-epsilon-pipe` to DNS and to the friction of smooth pipes.

    python benchmarks/fit_turbulence.py

It starts from Abe, Kondoh and Nagano's constants, and takes about a minute. The exit status is 1 if
the result differs from `fv/flow/closures.py` by more than 1 %.
"""

import sys
from collections.abc import Iterator

import numpy as np
from scipy.optimize import least_squares

from fv.core.arrays import Array
from fv.flow.closures import MODELS, Closure, karman
from fv.flow.developed import developed_tube
from fv.validation import smooth_pipes as data

BOUNDS = {
    # Developed flow says little about these four, and developing flow depends on them. So they stay
    # among the values of published models, and C2 within the measured decay of grid turbulence.
    "c1": (1.43, 1.55),
    "c2": (1.8, 1.92),
    "sigma_k": (1.0, 1.4),
    "sigma_epsilon": (1.1, 1.5),
    "viscous_depth": (8.0, 50.0),
    "sublayer_gain": (0.5, 20.0),
    # With a higher value, turbulence recovers later after a uniform inlet than in the original.
    "destruction_depth": (1.5, 2.4),
    # With a lower value, Nu of gases exceeds Gnielinski's by more than 6 %.
    "far_prandtl": (0.82, 0.9),
}
START = MODELS["k-epsilon-akn"]._replace(sublayer_gain=3.0)
_REGULARISATION = 0.1  # It pulls towards the start, which settles what the data leave open.


def errors(model: Closure) -> Iterator[tuple[str, float, float]]:
    """Yield each datum's name, the model's relative error in it, and the error that is aimed at."""
    frictions = data.DNS_FRICTION | data.MEASURED_FRICTION
    numbers = {*frictions, *(reynolds for reynolds, _ in data.DNS_NUSSELT)}
    tubes = {reynolds: developed_tube(model, reynolds) for reynolds in numbers}
    for reynolds, friction in sorted(frictions.items()):
        aim = 0.05 if reynolds < 1e4 else 0.03 if reynolds < 3e5 else 0.06
        yield f"f at Re {reynolds}", tubes[reynolds].friction_factor / friction - 1, aim
    for (reynolds, prandtl), nusselt in data.DNS_NUSSELT.items():
        error = tubes[reynolds].nusselt(prandtl) / nusselt - 1
        yield f"Nu at Re {reynolds}, Pr {prandtl}", error, 0.07
    for reynolds, ratio in data.DNS_CENTRE.items():
        centre = tubes[reynolds].velocity[0] / tubes[reynolds].mean_velocity
        yield f"Centre velocity at Re {reynolds}", centre / ratio - 1, 0.04


def _model(values: Array) -> Closure:
    return START._replace(**dict(zip(BOUNDS, map(float, values), strict=True)))


def misfit(values: Array) -> Array:
    """Return the residuals of the fit. The errors are cubed, so that the largest count most."""
    own = [(error / aim) ** 3 for _, error, aim in errors(_model(values))]
    return np.append(
        own, _REGULARISATION * np.log(values / [getattr(START, name) for name in BOUNDS])
    )


def fit() -> Closure:
    """Fit the constants by least squares, within their bounds."""
    start = np.array([getattr(START, name) for name in BOUNDS])
    low, high = np.transpose(list(BOUNDS.values()))
    first = np.clip(start, low * 1.001, high / 1.001)
    return _model(least_squares(misfit, first, bounds=(low, high), x_scale=start, diff_step=1e-4).x)


def main() -> int:
    fitted, shipped = fit(), MODELS["k-epsilon-pipe"]
    print(f"{'':18} fitted shipped")
    for name in BOUNDS:
        print(f"{name:18} {getattr(fitted, name):6.4g} {getattr(shipped, name):7.4g}")
    print(f"von Kármán's constant is {karman(fitted):.3f}")
    for name, error, aim in errors(fitted):
        print(f"{name:30} {100 * error:+5.1f} % (aim {100 * aim:.0f} %)")
    return int(not np.allclose(fitted, shipped, rtol=0.01))


if __name__ == "__main__":
    sys.exit(main())
