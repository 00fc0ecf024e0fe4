"""Plots of a single-phase stream in a pipe."""

from collections.abc import Iterator
from typing import Any

import fluids
import ht
import numpy as np

from fv.core.arrays import Array, midpoints
from fv.core.constants import ZERO_CELSIUS
from postproc.intervals import shade_interval
from postproc.labels import POSITION_LABEL, magnitude
from postproc.run import Run
from postproc.streamlines import streamline_plot
from postproc.streams import general_streams
from postproc.style import Plot, add_legend, escape_label, new_figure, new_plot
from postproc.wall_plots import readable_range, wall_plots

_TRANSITION = (2300, 4000)


def _jackets(run: Run) -> Iterator[tuple[str, Any, float]]:
    """Yield each jacket's name, its rows of the axial table, and the position of its outlet."""
    for zone in run.case.get("zone", []):
        if jacket := zone.get("jacket"):
            span, z = (magnitude(zone["from"]), magnitude(zone["to"])), run.axial["z_m"]
            yield (
                zone["name"],
                (span[0] < z) & (z < span[1]),
                span[jacket["direction"] == "parallel"],
            )


def _temperature_plot(run: Run) -> Plot:
    figure, axes = new_plot(POSITION_LABEL, "Temperature (°C)")
    names = {"outer_wall": "Outer wall", "inner_wall": "Inner wall", "bulk": "Bulk"}
    if "wall" not in run.files.region_names:
        names = {"inner_wall": "Wall", "bulk": "Bulk"}
    stretches = {"outer_wall": run.stretches(1), "bulk": [slice(None)]}
    for key, label in names.items():
        run.plot_column(axes, f"{key}_temperature_K", label, stretches.get(key))
    for name, rows, outlet in _jackets(run):
        bulk = run.axial["jacket_bulk_temperature_K"][rows] - ZERO_CELSIUS
        axes.plot(run.axial["z_m"][rows], bulk, "--", label=escape_label(f"Jacket {name}"))
        shade_interval(axes, run.bands(), "jacket_bulk_temperature_K", rows=rows)
        run.mark_measured(axes, f"jackets.{name}.outlet_temperature_K", outlet)
    run.mark_measured_probes(axes, *(f"{key}_temperature_K" for key in names))
    run.mark_measured(axes, "outlet_temperature_K", run.summary["regions"][0]["to_m"])
    add_legend(figure, 4)
    return Plot("temperatures", run.caption("Wall and bulk temperature along the tube."), figure)


def _laminar_nusselt(isothermal: bool) -> float:
    return float(ht.laminar_T_const() if isothermal else ht.laminar_Q_const())


def _turbulent_nusselt(reynolds: float, prandtl: float) -> float:
    return float(ht.turbulent_Gnielinski(reynolds, prandtl, fluids.Clamond(reynolds, 0.0)))


def _developed_flow(
    reynolds: float, prandtl: float, roughness: float, isothermal: bool, transition: Array
) -> Array:
    """Return Nu and the Darcy friction factor of developed flow in a round tube.

    Between the two Reynolds numbers of `transition`, the laminar and the turbulent values are
    interpolated linearly, as Gnielinski does. The Nusselt number is that of a smooth tube.
    """
    laminar_reynolds = min(reynolds, transition[0])
    turbulent_reynolds = max(reynolds, transition[1], _TRANSITION[0])
    laminar = _laminar_nusselt(isothermal), 64 / laminar_reynolds
    nusselt = _turbulent_nusselt(turbulent_reynolds, prandtl)
    intermittency = np.interp(reynolds, transition, [0, 1])
    return (1 - intermittency) * np.array(laminar) + intermittency * np.array(
        [nusselt, fluids.Clamond(turbulent_reynolds, roughness)]
    )


def _with_rheology(run: Run, isothermal: bool, transition: Array) -> Array:
    """Return the Nu and the friction factor of developed flow in a fluid that has a rheology.

    Laminar Nu gains as that of a power law does under a uniform flux. Gnielinski's takes the
    viscosity at the wall, and turbulent friction is Dodge and Metzner's.
    """
    summary, rheology = run.summary, run.summary["rheology"]
    n, reynolds, prandtl = rheology["flow_index"], run.axial["reynolds"], run.axial["prandtl"]
    gain = 8 * (5 * n + 1) * (3 * n + 1) / (31 * n**2 + 12 * n + 1) / ht.laminar_Q_const()
    laminar = np.array(np.broadcast_arrays(gain * _laminar_nusselt(isothermal), 64 / reynolds))
    if not (friction := rheology.get("dodge_metzner_friction_factor")):
        return laminar
    thinning = summary["properties"]["viscosity_Pa_s"] / rheology["wall_viscosity_Pa_s"]
    pairs = zip(np.maximum(reynolds, transition[1]) * thinning, prandtl / thinning, strict=True)
    turbulent = np.transpose([(_turbulent_nusselt(*pair), friction) for pair in pairs])
    return laminar + np.interp(reynolds, transition, [0, 1]) * (turbulent - laminar)


def _relative_roughness(run: Run) -> float:
    """Return the roughness divided by the hydraulic diameter, or 0 if it was not modelled."""
    tube = run.case["tube"]
    if "rough wall" not in run.summary["sources"] or not magnitude(tube.get("roughness", 0)):
        return 0.0
    gap = magnitude(tube["inner_diameter"]) - magnitude(tube.get("core_diameter", 0))
    return magnitude(tube["roughness"]) / gap


def _correlation_plot(run: Run) -> Plot:
    """Plot the local Nu and friction factor beside those of developed flow."""
    axial, z = run.axial, run.axial["z_m"]
    isothermal = any(isinstance(zone.get("temperature"), str) for zone in run.case.get("zone", []))
    transition = np.array(run.case["turbulence"].get("transition", _TRANSITION))
    roughness = _relative_roughness(run)
    pairs = zip(axial["reynolds"], axial["prandtl"], strict=True)
    expected = np.transpose(
        [_developed_flow(*pair, roughness, isothermal, transition) for pair in pairs]
    )
    names = "Gnielinski" + " (smooth)" * bool(roughness) + ", and Colebrook's friction"
    laminar = axial["reynolds"].max() <= transition[0]
    if rheology := run.summary.get("rheology"):
        expected = _with_rheology(run, isothermal, transition)
        names = "Gnielinski at the wall's viscosity, and Dodge and Metzner"
        laminar = "dodge_metzner_friction_factor" not in rheology
    names = "Developed laminar forced flow" if laminar else names
    names += " (round tube)" * ("core_diameter" in run.case["tube"])
    if shaped := "inner_diameter_m" in axial:
        names = f"Plain tube of the local bore: {names.replace('Developed', 'developed')}"
    figure, panels = new_figure(2, size=(6.4, 5))
    for axes, key, label, reference in zip(
        panels,
        ("nusselt", "friction_factor"),
        ("Nusselt number (-)", "Darcy friction factor (-)"),
        expected,
        strict=True,
    ):
        run.plot_column(axes, key, "Solution")
        axes.plot(*run.with_gaps(reference), "--", label=names)
        run.mark_measured_probes(axes, key)
        solved = np.interp(np.linspace(z[0], z[-1], 200), z, axial[key])
        typical = np.nanmedian(np.append(solved, reference[-1]))
        axes.set(ylabel=label, ylim=(0, 2 * max(typical, np.median(reference))))
        if run.summary.get("flow_solver") == "general":
            axes.set_ylim(readable_range(run, [axial[key], reference], (0.0, z[-1])))
    panels[-1].set_xlabel(POSITION_LABEL)
    add_legend(figure)
    caption = (
        "Local Nu and friction beside those of developed flow. The entrance peaks are cut off."
    )
    if shaped:
        caption = (
            "Local Nu and friction, on the local bore. The dashed lines are for comparison only: "
            "they hold for developed flow in a plain tube. Peaks at corners are cut off."
        )
    return Plot("correlations", run.caption(caption), figure)


def _cells_from_wall(run: Run, row: int) -> tuple[Any, Array]:
    """Return the fluid's cells in one row, from the heated wall inward, and their distances."""
    grid = run.fields.grid
    wall = int(np.sum(grid.region_index[row] == 0))
    cells = grid.active[:row].sum() + np.arange(wall)[::-1]
    y = grid.r[row, wall] - midpoints(grid.r[row, : wall + 1])[::-1]
    own = y < y[-1] / 2 if grid.r[row, 0] else y > 0  # An annulus has another wall.
    return cells[own], y[own] * _wall_tangent(run, row)[0]


def _wall_tangent(run: Run, row: int) -> Array:
    """Return the unit vector along the bore's wall in one row, as its z, r and θ components."""
    grid = run.fields.grid
    angle = np.arctan(grid.slope[row, np.sum(grid.region_index[row] == 0)])
    return np.array([np.cos(angle), np.sin(angle), 0.0])


def _attached_rows(run: Run) -> Any:
    """Return the rows in which the flow next to the bore's wall runs forward."""
    walls = np.sum(run.fields.grid.region_index == 0, axis=1) - 1
    return np.flatnonzero(run.fields["velocity"][np.arange(walls.size), walls, 0] > 0)


def _particle_plot(run: Run) -> Plot:
    figure, axes = new_plot("Wall distance (µm)", "Volume fraction (%)")
    z = run.axial["z_m"]
    for row in np.searchsorted(z, z[-1] * np.array([0.3, 0.6, 0.9])):
        cells, y = _cells_from_wall(run, int(row))
        axes.semilogx(
            1e6 * y, 100 * run.plane.data["volume_fraction"][cells], label=f"z = {z[row]:.2g} m"
        )
    add_legend(figure)
    return Plot("particles", "The particles across the tube.", figure)


def _wall_unit_plot(run: Run) -> Plot:
    """Plot u⁺ and T⁺ against y⁺ in one row of cells, beside the laws of the wall."""
    axial, plane, z = run.axial, run.plane, run.axial["z_m"]
    # Take the row by which 90 % of the heat has crossed the wall. Without heat, the small
    # added flux puts it at 90 % of the length.
    crossed = np.cumsum((np.abs(axial["wall_heat_flux_W_m2"]) + 1e-3) * np.gradient(z))
    wanted = np.interp(0.9 * crossed[-1], crossed, z)
    attached = _attached_rows(run)
    row = int(attached[np.abs(z[attached] - wanted).argmin()])
    cells, y = _cells_from_wall(run, row)
    density, viscosity, specific_heat = (
        plane.data[key][cells[0]] for key in ("density", "viscosity", "specific_heat")
    )
    speed: Array = plane.data["velocity"][cells] @ _wall_tangent(run, row)
    friction_velocity = np.sqrt(viscosity * speed[0] / (y[0] * density))
    if rough := bool(_relative_roughness(run)):
        # The eddies reach a rough wall, and carry a part of the shear.
        friction_velocity = np.sqrt(axial["wall_shear_Pa"][row] / density)
    y_plus = y * friction_velocity * density / viscosity
    has_heat = bool(np.isfinite(axial["nusselt"][row]))
    figure, panels = new_figure(1, 1 + has_heat)
    smooth = " (smooth)" * rough
    panels[0].semilogx(y_plus, speed / friction_velocity, label="Solution")
    panels[0].semilogx(
        y_plus[y_plus < 12], y_plus[y_plus < 12], "k--", lw=1, label="Sublayer" + smooth
    )
    if run.summary["turbulence_model"] != "laminar":
        panels[0].semilogx(
            y_plus[y_plus > 10],
            np.log(y_plus[y_plus > 10]) / 0.41 + 5.2,
            "k:",
            label="ln(y⁺)/0.41 + 5.2" + smooth + " (plain tube)" * ("inner_diameter_m" in axial),
        )
    panels[0].set(xlabel="Wall distance y⁺ (-)", ylabel="Velocity u⁺ (-)")
    if has_heat:
        drop = axial["inner_wall_temperature_K"][row] - plane.data["temperature"][cells]
        prandtl = viscosity * specific_heat / plane.data["conductivity"][cells[0]]
        near = y_plus[y_plus < 6]
        panels[1].semilogx(
            y_plus,
            drop * density * specific_heat * friction_velocity / axial["wall_heat_flux_W_m2"][row],
        )
        panels[1].semilogx(near, prandtl * near, "k--", lw=1)
        panels[1].set(xlabel="Wall distance y⁺ (-)", ylabel="Temperature T⁺ (-)")
    add_legend(figure)
    return Plot("profiles", f"Profiles in wall units at z = {z[row]:.3g} m.", figure)


def _entropy_plot(run: Run) -> Plot:
    """Plot the entropy generation per unit length, by heat transfer and by friction."""
    figure, axes = new_plot(POSITION_LABEL, "Entropy generation (W/(m K))")
    grid, z = run.fields.grid, run.axial["z_m"]
    for cause, label in (("thermal", "By heat"), ("friction", "By friction")):
        generated = grid.volume * run.fields[f"{cause}_entropy_generation"]
        generated = generated.sum(axis=1, where=grid.active) / grid.lengths
        if (total := run.summary["entropy_generation_W_K"][cause]) > 1e-9 * run.summary[
            "total_entropy_generation_W_K"
        ]:
            shown = np.where(generated > 1e-4 * total / z[-1], generated, np.nan)
            axes.semilogy(*run.with_gaps(shown), label=label)
    add_legend(figure)
    return Plot("entropy", "The entropy that each metre of the device generates.", figure)


def pipe_plots(run: Run) -> Iterator[Plot]:
    """Yield every plot of a pipe."""
    yield _temperature_plot(run)
    if streams := general_streams(run):
        yield streamline_plot(run, streams)
        yield from wall_plots(run, streams)
    yield _correlation_plot(run)
    if "enhancement" not in run.summary and _attached_rows(run).size:  # Ribs have no wall layer.
        yield _wall_unit_plot(run)
    if "entropy_generation_W_K" in run.summary:
        yield _entropy_plot(run)
    if "particles" in run.summary:
        yield _particle_plot(run)
