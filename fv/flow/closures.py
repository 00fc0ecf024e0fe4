"""Evaluates the turbulence models at a point. All viscosities here are kinematic.

- Mixing length: Nikuradse's length with van Driest's (1956) damping.
- k-ω SST: Menter, Kuntz and Langtry (2003).
- k-ε: Abe, Kondoh and Nagano (1994), with their constants or with those fitted to pipe flow.
- v²-f: Durbin (1991), in the form of Lien and Kalitzin (2001), whose f is zero at a wall.
"""

from math import exp, expm1, sqrt
from typing import NamedTuple

from fv.numerics.compiled import routine

LAMINAR, MIXING_LENGTH, SST, K_EPSILON, V2F = range(5)


class Closure(NamedTuple):
    """A model's form and its k-ε constants, which default to Abe, Kondoh and Nagano's."""

    form: int
    c1: float = 1.5
    c2: float = 1.9
    sigma_k: float = 1.4
    sigma_epsilon: float = 1.4
    viscous_depth: float = 14.0
    destruction_depth: float = 3.1
    far_prandtl: float = 0.85  # Kays and Crawford's turbulent Prandtl number, far from a wall
    sublayer_gain: float = 0.0
    free_shear_depth: float = 0.0  # See `akn_destruction`.
    kato_launder: bool = False  # See `rotational_strain`.
    variable_density: bool = False  # See `semi_local_excess` and `buoyant_production`.


MODELS = {
    "laminar": Closure(LAMINAR),
    "mixing-length": Closure(MIXING_LENGTH),
    "k-omega-sst": Closure(SST),
    "k-epsilon-akn": Closure(K_EPSILON),
    # `benchmarks/fit_turbulence.py` prints these constants.
    "k-epsilon-pipe": Closure(
        K_EPSILON, 1.507, 1.88, 1.392, 1.364, 21.0, 2.398, 0.8205, 4.181, variable_density=True
    ),
    "v2-f": Closure(V2F, 1.4, 1.9, 1.0, 1.3, variable_density=True),
}

SHAPED_MODELS = MODELS | {
    "k-epsilon-pipe": MODELS["k-epsilon-pipe"]._replace(free_shear_depth=20.0, kato_launder=True)
}
"""The models in a shaped bore. Beyond that depth, a turbulent wall layer has an Rt above 20."""

C_MU = 0.09
V2F_DECAY = 6.0  # The sink of v² is this times v² ε/k.
V2F_FLOOR = 1e-5
"""Only the v² above this share of k decays. That keeps it regular far below y⁺ = 1."""
A_PLUS = 26.0
SST_A1, SST_PRODUCTION_LIMIT = 0.31, 10.0
# Each pair holds the value near the wall, and the value away from it.
SST_BETA = (0.075, 0.0828)
SST_GAMMA = (5 / 9, 0.44)
SST_SIGMA_K = (0.85, 1.0)
SST_SIGMA_OMEGA = (0.5, 0.856)


RATES = ("specific_dissipation_rate", "elliptic_relaxation")
"""These fields of turbulence are rates, which do not fall with its share of the time."""


def field_names(model: Closure) -> tuple[str, ...]:
    """Return the names of a model's fields of turbulence, in the order of its equations."""
    scale = RATES[0] if model.form == SST else "dissipation_rate"
    names = "turbulent_kinetic_energy", scale, "normal_stress", RATES[1]
    return names[: equation_count(model) - 2]


@routine
def _decay(x: float) -> float:
    """Return exp(−x), without the cost of the call where the result is negligible."""
    return exp(-x) if x < 36.0 else 0.0


@routine
def _tanh(x: float) -> float:
    """Return tanh of a positive number to within the round-off of 1, at a third of the cost."""
    return 2.0 / (1.0 + _decay(2.0 * x)) - 1.0


@routine
def equation_count(model: Closure) -> int:
    """Return the number of equations of a station, which is the number of rows in its state."""
    return 6 if model.form == V2F else 4 if model.form >= SST else 2


@routine
def mixing_length(distance: float, depth: float, y_plus: float) -> float:
    """Return l = R [0.14 − 0.08 (1 − y/R)² − 0.06 (1 − y/R)⁴] [1 − exp(−y⁺/26)]."""
    core = (1.0 - distance / depth) ** 2
    return depth * (0.14 - 0.08 * core - 0.06 * core**2) * (1.0 - _decay(y_plus / A_PLUS))


@routine
def akn_viscosity(model: Closure, k: float, epsilon: float, y: float, nu: float) -> float:
    """Return the eddy viscosity of the k-ε model.

    νt = Cμ k²/ε [1 − exp(−y*/A)]² [1 + B Rt^(−3/4) exp(−(Rt/200)²)],  y* = (νε)^(1/4) y/ν

    A is the `viscous_depth`, and B = 5 [1 + G exp(−(y*/4)²)]. The `sublayer_gain` G raises the weak
    eddies that carry heat at a high Prandtl number, and leaves the buffer layer alone.
    """
    reynolds = k * k / (nu * epsilon)
    y_star = sqrt(sqrt(nu * epsilon)) * y / nu
    low = 5.0 * sqrt(sqrt(reynolds)) * _decay((reynolds / 200.0) ** 2)
    if model.sublayer_gain > 0.0:
        low *= 1.0 + model.sublayer_gain * _decay((y_star / 4.0) ** 2)
    return C_MU * nu * (1.0 - _decay(y_star / model.viscous_depth)) ** 2 * (reynolds + low)


@routine
def akn_sink(k: float, epsilon: float, y: float, nu: float) -> float:
    """Return the sink of k, which is ε but at most 2k [2ν/y² + √(ε/ν)].

    The bound is twice the fastest physical rate, so it is idle in developed flow. Without it, the
    ε shed by the edge of a uniform inlet would drive k negative in the cells behind it.
    """
    return min(epsilon, 2.0 * k * (2.0 * nu / (y * y) + sqrt(epsilon / nu)))


@routine
def akn_destruction(model: Closure, k: float, epsilon: float, y: float, nu: float) -> float:
    """Return the destruction of ε, where D is the `destruction_depth`.

    C2 ε²/k [1 − exp(−y*/D)]² [1 − 0.3 exp(−(Rt/6.5)²)]

    The last factor lets weak turbulence decay under any shear, so a laminar jet never breaks down.
    With a `free_shear_depth` F, its exponent gains −(y*/F)⁴, which confines it to the walls.
    """
    reynolds = k * k / (nu * epsilon)
    y_star = sqrt(sqrt(nu * epsilon)) * y / nu
    near_wall = (1.0 - _decay(y_star / model.destruction_depth)) ** 2
    free = (y_star / model.free_shear_depth) ** 4 if model.free_shear_depth else 0.0
    damping = near_wall * (1.0 - 0.3 * _decay((reynolds / 6.5) ** 2 + free))
    return model.c2 * damping * epsilon * epsilon / k


@routine
def rotational_strain(strain: float, vorticity: float) -> float:
    """Return S Ω, which produces turbulence in place of the `strain` S² (Kato and Launder 1993).

    The two are equal in a shear layer. Where the flow only speeds up or slows down, as it does
    ahead of an orifice, S² would produce far too much. A hundredth of it is kept, to be smooth.
    """
    return sqrt(strain * (vorticity * vorticity + 1e-4 * strain) / (1.0 + 1e-4))


@routine
def semi_local_excess(lower: float, upper: float, ratio: float) -> float:
    """Return what semi-local diffusion adds to the difference of φ across a face.

    It is ρⁿφ that diffuses (Otero, Patel, Diez and Pecnik 2018), with n = 1 for k and v², and 1.5
    for ε. `ratio` is the square root of the upper cell's ρⁿ divided by the lower one's.
    """
    return (ratio - 1.0) * (upper + lower / ratio)


@routine
def buoyant_production(
    k: float, eddy: float, time: float, shear: float, along: float, across: float
) -> float:
    """Return G = 0.3 T (g/ρ) [νt (∂u/∂r) ∂ρ/∂r − ⅔ k ∂ρ/∂z], after Ince and Launder (1989).

    `along` and `across` are the two derivatives of ρ, times g/ρ. Gravity g is that along the flow.
    """
    return 0.3 * time * (eddy * shear * across - 2.0 / 3.0 * k * along)


@routine
def gain_and_decay(net: float, k: float) -> tuple[float, float]:
    """Split the `net` production P + G on a face into a gain of k, and a rate at which k decays.

    Where buoyancy takes more than shear gives, it takes from k alone, in proportion to a cell's
    own. As a sink of ε too, it would raise the time scale, and so itself, without bound.
    """
    return (net, 0.0) if net >= 0.0 else (0.0, -net / k)


@routine
def v2f_time(k: float, epsilon: float, nu: float) -> float:
    """Return T = max(k/ε, 6 √(ν/ε))."""
    return max(k / epsilon, 6.0 * sqrt(nu / epsilon))


@routine
def v2f_length(k: float, epsilon: float, nu: float) -> float:
    """Return L = 0.23 max(k^1.5/ε, 70 (ν³/ε)^¼)."""
    return 0.23 * max(k * sqrt(k) / epsilon, 70.0 * sqrt(nu * sqrt(nu / epsilon)))


@routine
def v2f_viscosity(k: float, stress: float, time: float) -> float:
    """Return νt = 0.22 v² T. Here and below, the normal `stress` v² counts as at most ⅔ k."""
    return 0.22 * min(stress, 2.0 / 3.0 * k) * time


@routine
def v2f_c1(model: Closure, k: float, stress: float) -> float:
    """Return the coefficient of the production of ε, C1 (1 + 0.045 √(k/v²))."""
    return model.c1 * (1.0 + 0.045 * sqrt(max(k / stress, 1.5)))


@routine
def v2f_source(k: float, epsilon: float, stress: float, nu: float, production: float) -> float:
    """Return f − L² ∇²f = (4.6 v²/k + 0.4 × ⅔)/T + 0.3 P/k."""
    slow = 4.6 * min(stress / k, 2.0 / 3.0) + 0.4 * 2.0 / 3.0
    return slow / v2f_time(k, epsilon, nu) + 0.3 * production / k


@routine
def sst_viscosity(k: float, omega: float, y: float, nu: float, strain: float) -> float:
    """Return νt = a1 k / max(a1 ω, S F2)."""
    if strain <= SST_A1 * omega:
        return k / omega
    argument = max(2.0 * sqrt(k) / (C_MU * omega * y), 500.0 * nu / (y * y * omega))
    return SST_A1 * k / max(SST_A1 * omega, strain * _tanh(argument**2))


@routine
def sst_blend(k: float, omega: float, y: float, nu: float, gradients: float) -> float:
    """Return F1, which is one near the wall and zero in a free stream. `gradients` is ∇k·∇ω."""
    argument = max(sqrt(k) / (C_MU * omega * y), 500.0 * nu / (y * y * omega))
    if gradients > 0.0:
        argument = min(argument, 2.0 * k * omega / (gradients * y * y))
    return _tanh(argument**4)


@routine
def blended(constants: tuple[float, float], blend: float) -> float:
    """Return an SST constant at this value of F1."""
    return constants[1] + blend * (constants[0] - constants[1])


@routine
def diffusion_factors(model: Closure, blend: float) -> tuple[float, float]:
    """Return the multiples of the eddy viscosity that diffuse k, and ε or ω."""
    if model.form == SST:
        return blended(SST_SIGMA_K, blend), blended(SST_SIGMA_OMEGA, blend)
    return 1.0 / model.sigma_k, 1.0 / model.sigma_epsilon


@routine
def wall_dissipation(model: Closure, k: float, y: float, nu: float) -> float:
    """Return the limit at a smooth wall, which is ω = 6ν/(β1 y²) or ε = 2νk/y²."""
    return (6.0 / SST_BETA[0] if model.form == SST else 2.0 * k) * nu / (y * y)


@routine
def karman(model: Closure) -> float:
    """Return the von Kármán constant of a k-ε model, from κ² = σε (C2 − C1) √Cμ."""
    return sqrt(model.sigma_epsilon * (model.c2 - model.c1) * sqrt(C_MU))


@routine
def rough_wall_dissipation(model: Closure, k: float, y: float, nu: float) -> float:
    """Return ε = (2νk/y²) x/[1 − exp(−x)], with x = Cμ^¾ √k y/(2κν) (Wolfshtein 1969).

    It passes from the limit at a smooth wall to the logarithmic layer's Cμ^¾ k^1.5/(κy).
    """
    x = C_MU**0.75 * sqrt(k) * y / (2.0 * karman(model) * nu)
    return wall_dissipation(model, k, y, nu) * x / -expm1(-x)
