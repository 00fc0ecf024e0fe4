"""Finds the regime of each stream, and how far published laws differ from its models there."""

import functools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fv.assembly.builder import Assembly
from fv.case.table import contents
from fv.core.arrays import Array
from fv.core.model_errors import Effect, ModelUse, spread_of
from fv.correlations.convection import colebrook, gnielinski
from fv.flow.closures import MODELS
from fv.flow.developed import developed_tube
from fv.flow.transition import SUSTAINED_REYNOLDS
from fv.models.table import DEFAULTS
from fv.outputs.buoyancy_checks import buoyancy_regime
from fv.outputs.streams import StreamOutputs, jacket_outputs
from fv.outputs.uncertainty.particles import particle_models
from fv.properties.nanofluid import Nanofluid

_TRANSITIONS = ((2000.0, 2800.0), (2900.0, 3300.0), (2300.0, 4000.0))
"""The ranges of transition of Senecal (1951), McKeon et al. (2004) and Gnielinski (2013)."""
_LAMINAR_NUSSELT = 48 / 11
_LIQUID_METAL_PRANDTL = 0.5
_BUOYANT_JACKSON = 2e-6  # From this value on, the record's errors pass 2 %.
_PEAKED_CONTRAST, _CONTRAST = 1.2, 2.0  # These are ratios of wall and bulk density.
_SMOOTH_ROUGHNESS_PLUS = 1.0  # Below this ks⁺, a wall is smooth.
_PROPERTY_TABLE_ERROR, _OMITTED_BUOYANCY_ERROR = 1.02, 2.0
_LOCAL_FRICTION = ("friction_factor", "wall_shear_Pa", "pressure_Pa")

_developed = functools.lru_cache(maxsize=8)(developed_tube)


def _blend(laminar: Array, turbulent: Array, reynolds: float, limits: tuple[float, ...]) -> Array:
    return laminar + np.interp(reynolds, limits, [0, 1]) * (turbulent - laminar)


def _uniform_sand(reynolds: float, relative: float) -> float:
    """Return Cheng's (2008) friction of Nikuradse's pipes, which dips below Colebrook's.

    1/f = [1.8 log10(Re/6.8)]^(2b) [2 log10(3.7 D/ks)]^(2(1 − b)),  1/b = 1 + (Re ks/(160 D))²
    """
    smooth = 1 / (1 + (reynolds * relative / 160) ** 2)
    roots = 1.8 * math.log10(reynolds / 6.8), 2 * math.log10(3.7 / relative)
    return float((roots[0] ** smooth * roots[1] ** (1 - smooth)) ** -2)


def _published_ratios(outputs: StreamOutputs, roughness: float) -> tuple[Array, list[str]]:
    """Return other laws' developed Nu and friction divided by the stream's, and their names."""
    inflow, along = outputs.stream.inflow, outputs.along
    reynolds, prandtl = (
        float(np.average(along[key], weights=outputs.lengths)) for key in ("reynolds", "prandtl")
    )
    graetz = reynolds * prandtl * outputs.passage.diameter / outputs.lengths.sum()
    laminar = np.array([max(_LAMINAR_NUSSELT, 1.953 * graetz ** (1 / 3)), 64 / reynolds])
    if outputs.stream.model == "laminar" and (solved := outputs.overall()["mean_nusselt"]) > 0:
        laminar[0] = solved
    fast, names = max(reynolds, SUSTAINED_REYNOLDS), []
    own = np.array([gnielinski(fast, max(prandtl, _LIQUID_METAL_PRANDTL)), colebrook(fast)])
    model = inflow.transition.model if inflow.transition else inflow.model
    given = None if isinstance(inflow.prandtl, str) else inflow.prandtl
    published, is_turbulent = [own], outputs.stream.model != "laminar"
    if is_turbulent and (
        model != DEFAULTS["turbulence"] or given or prandtl < _LIQUID_METAL_PRANDTL
    ):
        tube, default = (_developed(MODELS[m], fast) for m in (model, DEFAULTS["turbulence"]))
        own = np.array([tube.nusselt(prandtl, given), tube.friction_factor])
        published = [np.array([default.nusselt(prandtl), default.friction_factor])]
        names += [DEFAULTS["turbulence"]]
        if prandtl < _LIQUID_METAL_PRANDTL:
            peclet = fast * prandtl
            metals = 7 + 0.025 * peclet**0.8, 4.82 + 0.0185 * peclet**0.827
            published += [np.array([nusselt, default.friction_factor]) for nusselt in metals]
            names += ["Lyon's and Skupinski's laws of liquid metals"]
    if relative := roughness / outputs.passage.diameter:
        solved = colebrook(fast, relative if inflow.roughness else 0.0)
        frictions = colebrook(fast, relative), _uniform_sand(fast, relative)
        published += [friction / solved * law for law in published for friction in frictions]
        names += ["Colebrook's and Cheng's rough walls"] * is_turbulent
    if inflow.transition:
        own = _blend(laminar, own, reynolds, inflow.transition[:2])
    elif not is_turbulent:
        own = laminar
    rows = [_blend(laminar, law, reynolds, limits) for law in published for limits in _TRANSITIONS]
    ratios = np.array(rows) / own
    if not (np.allclose(ratios, 1) or (names and reynolds > _TRANSITIONS[-1][1])):
        names += ["three published ranges of transition"]
    return ratios, names


def _conductivity_exponent(outputs: StreamOutputs) -> float:
    """Return the power of k in the coefficient: 1 in developed flow, 2/3 in a laminar entrance."""
    if not (nusselt := outputs.overall()["mean_nusselt"]) > _LAMINAR_NUSSELT:
        return 1.0
    laminar = 1 - float(np.average(outputs.local["intermittency"], weights=outputs.lengths))
    return float(1 - laminar * (1 - (_LAMINAR_NUSSELT / nusselt) ** 3) / 3)


def _records(outputs: StreamOutputs, jackson: float) -> dict[str, tuple[str, ...]]:
    """Return the records that apply to Nu and to friction. Friction shares those it lacks."""
    stream, local = outputs.stream, outputs.local
    if stream.model == "laminar" and outputs.along["reynolds"].max() <= _TRANSITIONS[0][0]:
        return {"nusselt": (), "friction": ()}
    wall, bulk = (np.asarray(stream.medium.at(local[key]).density) for key in ("wall", "bulk"))
    contrast = np.exp(np.abs(np.log(wall / bulk)).max())
    both = {
        "buoyant": jackson > _BUOYANT_JACKSON,
        "supercritical": contrast > (_PEAKED_CONTRAST if stream.medium.base.peaked else _CONTRAST),
        "annulus": stream.flow.section.annular,
    }
    rough = stream.flow.turbulent.roughness_plus().mean(axis=0).max() > _SMOOTH_ROUGHNESS_PLUS
    nusselt = {"smooth-nusselt": True, "rough-nusselt": rough} | both
    friction = {"smooth-friction": True, "rough-friction": rough} | both
    friction["transition-friction"] = local["intermittency"].min() < 1
    return {
        "nusselt": tuple(name for name, holds in nusselt.items() if holds),
        "friction": tuple(name for name, holds in friction.items() if holds),
    }


def _friction_outputs(tube: Assembly, jacket: str | None) -> tuple[str, ...]:
    overall = "pressure_drop_Pa", "pumping_power_W"
    if jacket is not None:
        return (*(f"jackets.{jacket}.{key}" for key in overall), "entropy_generation_W_K.friction")
    local = [f"probes.{name}.{key}" for name in tube.case.probes for key in _LOCAL_FRICTION]
    return (*overall, *local, "axial.friction_factor", "entropy_generation_W_K.friction")


def _models(
    tube: Assembly, outputs: StreamOutputs, jacket: str | None, roughness: float
) -> Iterator[ModelUse]:
    stream, buoyant = outputs.stream, buoyancy_regime(outputs)
    place = "the tube" if jacket is None else f"the {stream.region.name}"
    (ratios, names), records = (
        _published_ratios(outputs, roughness),
        _records(outputs, buoyant.jackson),
    )
    names += ["Ghajar and Tam's mixed convection"] * (buoyant.gain > 1 + 1e-6)
    gains = np.vstack([ratios, buoyant.gain * ratios.max(axis=0)])
    assumed, remark = 1.0, ""
    if buoyant.left_out:
        assumed, remark = _OMITTED_BUOYANCY_ERROR, "Buoyancy along it is left out."
    elif stream.model == "laminar" and stream.medium.base.varies:
        assumed, remark = (
            _PROPERTY_TABLE_ERROR,
            "Laminar flow is exact, but tables of properties are not.",
        )
    convection = ModelUse(
        "convection" if jacket is None else f"convection in {place}",
        f"Convection in {place}",
        Effect.CONVECTION.at(stream.region.name),
        records=records["nusselt"],
        spread=spread_of(gains[:, 0]),
        published=", ".join(names),
        assumed=assumed,
        remark=remark,
        beyond_spread=True,
        load=float(np.abs(outputs.local["flux"]) @ outputs.lengths),
        leverage=_conductivity_exponent(outputs),
    )
    yield convection
    yield replace(
        convection,
        group="friction",
        subject=f"Friction in {place}",
        effect="",
        outputs=_friction_outputs(tube, jacket),
        records=records["friction"],
        spread=spread_of(gains[:, 1]),
    )
    if jacket is None and tube.case.probes and stream.model != "laminar":
        peaks = tuple(f"probes.{name}.centre_velocity_ratio" for name in tube.case.probes)
        yield ModelUse("profile", "Velocity on the axis", "", peaks, ("centre-velocity",))
    if isinstance(medium := stream.medium, Nanofluid):
        temperature = float(outputs.local["bulk"].mean())
        yield from particle_models(medium.particles, medium.base, temperature, place)


def stream_models(tube: Assembly) -> Iterator[ModelUse]:
    """Yield the models of the stream in the bore, and of each jacket."""
    values = contents(tube.case)
    if tube.core:
        core = StreamOutputs(tube.energy, tube.core)
        yield from _models(tube, core, None, values["tube.roughness"])
    keys = {patch.name: patch.key for patch in tube.layout.patches}
    for name, outputs in jacket_outputs(tube).items():
        yield from _models(tube, outputs, name, values[f"{keys[name]}.jacket.roughness"])
