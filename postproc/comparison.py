"""Presents a nanofluid against its base fluid. Every ratio is shown with what is held equal."""

from typing import Any

import numpy as np

from fv.results.reader import ResultFiles
from postproc.labels import format_number
from postproc.style import Plot, Section, TextTable, add_legend, new_plot

_BASES = {
    "equal_reynolds": "Equal Reynolds number",
    "equal_mass_flow": "Equal mass flow",
    "equal_velocity": "Equal velocity",
    "equal_pumping_power": "Equal pumping power",
}
_RATIOS = {
    "h_ratio": "h",
    "nusselt_ratio": "Nu",
    "pressure_drop_ratio": "Pressure drop",
    "pumping_power_ratio": "Pumping power",
    "heat_rate_ratio": "Heat rate",
    "combined_h_ratio": "h, ribs too",
    "combined_pressure_drop_ratio": "Pressure drop, ribs too",
}


def _ratio_table(study: dict[str, Any]) -> TextTable:
    """Tabulate the change that the particles make, on each basis of comparison."""
    ratios = {key: name for key, name in _RATIOS.items() if key in study["equal_reynolds"]}
    rows = [
        [
            name,
            *(f"{round(100 * (study[basis][key] - 1), 1) + 0:+.1f} %" for key in ratios),
            format_number(study[basis]["base_fluid"]["reynolds"]),
        ]
        for basis, name in _BASES.items()
    ]
    where = f' in the jacket "{study["jacket"]}"' if study.get("jacket") else ""
    reynolds = format_number(study["nanofluid"]["reynolds"])
    caption = f"The nanofluid{where}, at Re {reynolds}, relative to its base fluid"
    return TextTable(caption, ["Basis", *ratios.values(), "Base fluid's Re"], rows)


def build_section(files: ResultFiles) -> Section:
    """Return the report's section for comparison.json."""
    with files.reading(name := "comparison.json"):
        study = files.document(name)
        figure, axes = new_plot("Change from the base fluid (%)", "")
        for shift, key in ((-0.2, "h_ratio"), (0.2, "pressure_drop_ratio")):
            axes.barh(
                np.arange(4) + shift,
                [100 * (study[basis][key] - 1) for basis in _BASES],
                0.4,
                label=_RATIOS[key],
            )
        axes.set_yticks(range(4), _BASES.values())
        axes.invert_yaxis()
        add_legend(figure)
        plot = Plot("comparison", "The gain depends on what is held equal.", figure)
        return Section(
            "Against the base fluid", (), [_ratio_table(study)], [plot], study["warnings"]
        )
