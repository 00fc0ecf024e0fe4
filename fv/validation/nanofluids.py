"""Checks the mixture model against exact balances, and compares it with the single-phase model."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.optimize import brentq

from fv.core.constants import BOLTZMANN, GRAVITY
from fv.devices.running import solve
from fv.validation.check import Check, Group, shipped, solve_summary
from fv.validation.evidence import MESH_ERROR, Series

_ALUMINA = {"material": "Al2O3", "model": "mixture"}


def _thermophoresis() -> Iterator[Check]:
    """Check the particles' radial profile where thermophoresis balances Brownian diffusion.

    The specific heat is so large that heat spreads as slowly as the particles, and both develop.
    """
    changes = {
        "tube": {
            "inner_diameter": 1e-4,
            "outer_diameter": 1.001e-4,
            "length": 0.01,
            "material": {"conductivity": 1e-3},
        },
        "fluid.specific_heat": 1e7,
        "fluid.particles": _ALUMINA | {"volume_fraction": 0.01, "diameter": 1e-8},
        "inlet.velocity": 4e-5,
        "zone.0.heat_flux": 3e4,
        "probes": {},
    }
    fields = solve(shipped("laminar-pipe", changes)).fields
    assert fields
    row, columns = int(np.searchsorted(fields.grid.centres, 0.008)), fields.grid.regions[0].columns
    temperature, fraction = (
        fields["temperature"][row, columns],
        fields["volume_fraction"][row, columns],
    )
    # With no net flux, d ln φ = −(β ν/D_B) dT/T, and D_B is proportional to T.
    scale = 0.26 * 0.6 / (2 * 0.6 + 36) * 1e-6 * 3 * math.pi * 1e-3 * 1e-8 / BOLTZMANN
    exact = np.exp(scale * (1 / temperature - 1 / temperature[0]))
    for name, column in (
        ("half-way", int(np.abs(exact - (1 + exact[-1]) / 2).argmin())),
        ("at the wall", -1),
    ):
        yield Check(
            f"Fraction {name}, over the axis's", exact[column], fraction[column] / fraction[0], 0.01
        )


def _settling() -> Iterator[Check]:
    particles = _ALUMINA | {"volume_fraction": 1e-4, "diameter": 50e-6}
    changes = {
        "fluid.particles": particles,
        "tube.inclination": math.pi / 2,
        "inlet.reynolds": 10000,
        "zone": [],
    }
    fields = solve(shipped("laminar-pipe", changes)).fields
    assert fields

    def net_force(speed: float) -> float:
        drag = 24 / (50 * speed) * (1 + 0.15 * (50 * speed) ** 0.687)
        return 4 / 3 * 50e-6 * (3970 - 1000) * GRAVITY - drag * 1000 * speed**2

    yield Check(
        "Slip of 50 µm alumina",
        brentq(net_force, 1e-6, 1),
        -fields["slip_velocity"][-10, 0, 0],
        0.01,
        unit="m/s",
    )


def _exact() -> Iterator[Check]:
    yield from _thermophoresis()
    yield from _settling()


def bianco_table() -> Iterator[list[str]]:
    """Yield rows of each model's gain in mean h relative to water, at equal inlet Re."""
    yield ["Inlet Re", "Alumina", "Single-phase", "Mixture", "Mixture over single-phase"]
    key, fraction = "mean_heat_transfer_coefficient_W_m2K", "fluid.particles.volume_fraction"
    for reynolds in (10000, 30000, 100000):
        case = shipped("alumina-mixture", {"inlet.reynolds": reynolds, "fluid.pressure": 1e6})
        water = solve_summary(case, {fraction: 0})[key]
        for share in (0.01, 0.04, 0.06):
            single, mixture = (
                solve_summary(case, {fraction: share, "fluid.particles.model": model})[key]
                for model in ("single-phase", "mixture")
            )
            ratios = single / water, mixture / water, mixture / single
            yield [
                str(reynolds),
                f"{100 * share:g} %",
                *(f"{100 * (x - 1):+.1f} %" for x in ratios),
            ]


GROUPS = (
    Group(
        "mixture",
        "Particles in the mixture model",
        "Exact balances",
        _exact,
        Series("Thermophoresis and settling", "exact solution", MESH_ERROR),
    ),
)
