"""Coarse forms of two long groups keep turbulent separation under test."""

import pytest

from fv.validation import orifices, separated

pytestmark = pytest.mark.slow


def test_a_turbulent_expansion_meets_openfoam():
    length, pressure, nusselt = separated.expansion(turbulent=True, refinement=0.5)
    assert length == pytest.approx(12.21, rel=0.04)
    assert pressure == pytest.approx(0.3530, rel=0.02)
    assert nusselt == pytest.approx(181.3, rel=0.06)


def test_an_orifice_meets_iso_5167():
    checks = list(orifices.orifice(0.7, 2e4, refinement=0.5))
    assert [check.reference for check in checks] == pytest.approx([0.6244, 0.6305], abs=1e-4)
    assert [check.prediction for check in checks] == pytest.approx([0.6244, 0.6305], rel=0.05)
