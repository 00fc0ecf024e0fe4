"""Recovers the pressure of a converged flow from its momentum equations."""

import numpy as np

from fv.core.arrays import Array, midpoints
from fv.flow.solver import Flow


def pressure(flow: Flow) -> tuple[Array, float]:
    """Return each cell's pressure above the outlet's mean, and the drop of the mean pressure.

    The weight of the fluid is left out.
    """
    section, axial = flow.section, flow.axial
    along, across = flow.forces()
    gradient = along[1:].sum(axis=1) / section.area.sum()
    # Each station's force acts between the faces through which it convects.
    faces = axial.z[0] + np.append(0.0, np.cumsum(axial.length[1:]))
    mean = np.append(0.0, np.cumsum(gradient * axial.length[1:]))
    mean -= np.interp(axial.z[-1], faces, mean)
    radial = np.cumsum(across[:, :-1] / section.inverse_spacing[:-1], axis=1)
    radial -= (radial @ section.area / section.area.sum())[:, None]
    return np.interp(midpoints(axial.z), faces, mean)[:, None] + radial, float(mean[0])
