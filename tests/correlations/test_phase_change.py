"""Against values recomputed from the sources' equations with IAPWS water."""

import inspect
import math
import re

import pytest

import fv
from fv import correlations as c

WATER = fv.properties.working_fluid("water")
GLASS, BORE, AREA = WATER.at(340.544), 0.0256, math.pi * 0.0256 * 0.31
FLUX = 100 / AREA
DENSE = WATER.at(600)  # whose vapour has a ninth of the liquid's density
COOL, HOT_AREA, COLD_AREA = WATER.at(303.15), math.pi * 0.032 * 1.7, math.pi * 0.032 * 3.3


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (lambda: c.rohsenow(GLASS, FLUX), 941.8),
        (lambda: c.rohsenow(GLASS, FLUX, prandtl_exponent=1.7), 474.19),
        (lambda: c.rohsenow(WATER.at(316.3), 2105.25, 0.013, 1.7, 0.33), 163.25),
        (lambda: 1 / (AREA * c.groll_rosler_pool(GLASS, FLUX, 1)), 0.0049018),
        (lambda: 1 / (AREA * c.groll_rosler_film(GLASS, 100, BORE, 0.345)), 0.0027789),
        (
            lambda: (
                1
                / (
                    1.1 / c.groll_rosler_pool(GLASS, FLUX, 1)
                    - 0.1 / c.groll_rosler_film(GLASS, 100, BORE, 0.345)
                )
            ),
            7843,
        ),
        (lambda: 1 / (AREA * c.groll_rosler_pool(GLASS, FLUX)), 0.015318),
        (lambda: 1 / (AREA * c.groll_rosler_film(GLASS, 100, BORE)), 0.0018929),
        (lambda: c.groll_rosler(GLASS, FLUX, BORE, 0.31, 1.0), 2618.5),
        (lambda: c.imura(GLASS, FLUX), 2392.1),
        (lambda: c.film_reynolds(GLASS, 100, BORE), 5.0812),
        (lambda: c.kaminaga(GLASS, 100, BORE), 1427),
        (lambda: c.critical_flux(GLASS), 6.47e5),
        (lambda: c.minimum_flux(GLASS), 5998.7),
        (lambda: 1e3 / (HOT_AREA * c.groll_rosler_film(COOL, 200, 0.032)), 0.419),
        (lambda: 1e3 / (HOT_AREA * c.groll_rosler_pool(COOL, 200 / HOT_AREA)), 3.97),
        (lambda: 1e3 / (HOT_AREA * c.kutateladze(COOL, 200 / HOT_AREA)), 35.8),
        (lambda: 1e3 / (COLD_AREA * c.nusselt_film(COOL, 200 * 0.216e-3, 3.3)), 0.216),
        (lambda: 1e3 / (COLD_AREA * c.gross(COOL, 200, 0.032, 3.3)), 0.216),
        (lambda: 1e3 / (COLD_AREA * c.kaminaga(COOL, 200, 0.032)), 2.24),
    ],
)
def test_worked_values(value, expected):
    assert value() == pytest.approx(expected, rel=0.01)


def test_the_solver_reproduces_the_glass_rigs_reduction(solved):
    chain = solved("glass-evaporator", charge__hydrostatic_head=False).summary["resistances_K_W"]
    assert chain["evaporator_wall"] == pytest.approx(0.067857, rel=1e-4)
    assert 1 / (chain["evaporation"] * AREA) == pytest.approx(941.8, rel=1e-3)


def test_a_level_tube_by_gross_is_nusselts_horizontal_tube():
    coefficient = c.gross(COOL, 200, 0.032, 3.3, 0.0)
    assert c.nusselt_horizontal_tube(COOL, 200 / (coefficient * COLD_AREA), 0.032) == pytest.approx(
        coefficient, rel=0.01
    )


def test_cooper_and_kandlikar_by_hand():
    boiling = WATER.at(373.124)
    assert c.cooper(boiling, 1e5) == pytest.approx(
        55 * 2238.7 * 0.52415 * 0.62681 * 0.23560, rel=2e-3
    )
    liquid_only = 0.023 * (300 * 0.02 / 2.8166e-4) ** 0.8 * 1.7533**0.4 * 0.6772 / 0.02
    convective = (
        1.136 * 1603.5**0.45 * 0.2**0.72 * 0.8**0.08
        + 667.2 * (1e5 / (300 * 2.2565e6)) ** 0.7 * 0.8**0.8
    )
    assert c.kandlikar(boiling, 1e5, 300, 0.2, 0.02) == pytest.approx(
        liquid_only * convective, rel=2e-3
    )


def test_limits_by_hand():
    """Water at 30 °C: 4247 Pa, ρv 0.030415, ρl 995.6, σ 0.07119, hlv 2429.8 kJ/kg, μv 9.86e-6."""
    latent, interface = 2.4298e6 * math.pi * 0.016**2, (0.07119 * 9.80665 * 995.57) ** 0.25
    assert c.sonic_limit(COOL, 0.032) == pytest.approx(
        0.474 * latent * math.sqrt(0.030415 * 4247), rel=2e-3
    )
    assert c.viscous_limit(COOL, 0.032, 2.5) == pytest.approx(
        0.016**2 * latent * 0.030415 * 4247 / (40 * 9.86e-6), rel=5e-3
    )
    assert c.boiling_limit(COOL, 1) == pytest.approx(0.12 * 2.4298e6 * 0.1744 * interface, rel=2e-3)
    flooding = 8.2 * (4247 / interface**2) ** -0.17 * latent * 0.1744 * interface
    assert c.flooding_groll_rosler(COOL, 0.032) == pytest.approx(flooding, rel=2e-3)
    constant = 3.2 * math.tanh(0.5 * 11.85**0.25) ** 2
    assert c.flooding_tien_chung(COOL, 0.032) == pytest.approx(
        constant * latent * interface / (0.17802 + 2.39457) ** 2, rel=2e-3
    )
    film = (10e-6 - 4.021e-3 * 3.055e-5) / (math.pi * 0.032 * (0.75 * 1.7 + 0.8 * 3.3))
    dry = math.pi * 0.032 * 9.80665 * 995.6**2 * 2.4298e6 * film**3 / (3 * 7.972e-4)
    assert c.dry_out_limit(COOL, 0.032, 10e-6, (1.7, 0, 3.3)) == pytest.approx(dry, rel=2e-3)


@pytest.mark.parametrize("fill", [0.02, 0.2, 1.0, 1.5])
@pytest.mark.filterwarnings("ignore::fv.RangeWarning")
def test_a_pool_and_its_film_share_the_resistance_by_the_fill(fill):
    share = min(fill, 1)
    coefficient = c.groll_rosler(COOL, 200 / HOT_AREA, 0.032, 1.7, fill)
    assert 1e3 / (HOT_AREA * coefficient) == pytest.approx(
        share * 3.97 + (1 - share) * 0.419, rel=3e-3
    )


def test_a_pool_that_is_better_than_its_film_counts_alone():
    assert c.groll_rosler(COOL, 1e5, 0.032, 1.7, 0.2) == pytest.approx(
        1e3 / (3.97 * HOT_AREA) * (1e5 * HOT_AREA / 200) ** 0.4, rel=3e-3
    )


def test_rohsenows_superheat_for_a_fluid_other_than_water():
    sat = fv.properties.working_fluid("ethanol").at(350)
    bubbles = 5e4 * sat.capillary_length / (sat.liquid_viscosity * sat.latent_heat)
    jakob = 0.013 * bubbles ** (1 / 3) * sat.prandtl**1.7
    assert 5e4 / c.rohsenow(sat, 5e4) == pytest.approx(
        jakob * sat.latent_heat / sat.liquid_specific_heat
    )


def test_natural_convection_in_water_by_hand():
    """At 30 °C: β 3.033e-4, ν 8.007e-7, Pr 5.424, k 0.6144."""
    rayleigh = 9.80665 * 3.033e-4 * 2 * 0.3**3 * 5.424 / 8.007e-7**2
    root = 0.825 + 0.387 * rayleigh ** (1 / 6) / (1 + (0.492 / 5.424) ** 0.5625) ** (8 / 27)
    assert c.natural_convection(COOL, 2, 0.3) == pytest.approx(root**2 * 0.6144 / 0.3, rel=2e-3)


@pytest.mark.parametrize(("flux", "quality"), [(1e6, 0.01), (3e6, 0.3), (1e4, 0.75)])
def test_kandlikar_in_his_own_convection_number(flux, quality):
    liquid = 0.023 * (300 * (1 - quality) * 0.02 / DENSE.liquid_viscosity) ** 0.8
    liquid *= DENSE.prandtl**0.4 * DENSE.liquid_conductivity / 0.02
    convection = (1 / quality - 1) ** 0.8 * (DENSE.vapour_density / DENSE.liquid_density) ** 0.5
    boiling = (flux / (300 * DENSE.latent_heat)) ** 0.7
    factor = max(
        1.136 * convection**-0.9 + 667.2 * boiling, 0.6683 * convection**-0.2 + 1058 * boiling
    )
    assert c.kandlikar(DENSE, flux, 300, quality, 0.02) == pytest.approx(liquid * factor)


def test_the_ends_of_the_boiling_curve_with_a_dense_vapour():
    """At 600 K: ρl 649.41, ρv 72.842, hlv 1172.5 kJ/kg."""
    speed = (9.80665 * DENSE.surface_tension * 576.57) ** 0.25
    assert c.critical_flux(DENSE) == pytest.approx(
        math.pi / 24 * 1.1725e6 * 72.842**0.5 * speed, rel=2e-3
    )
    assert c.minimum_flux(DENSE) == pytest.approx(
        0.09 * 72.842 * 1.1725e6 * speed / 722.25**0.5, rel=2e-3
    )


def test_turbulent_films_by_hand():
    """At a film Reynolds number of 8000; `unit` is k (g/ν²)^(1/3)."""
    heat, unit = (
        2000 * math.pi * 0.032 * 2.4298e6 * 7.972e-4,
        0.6144 * (9.80665 / 8.007e-7**2) ** (1 / 3),
    )
    assert c.groll_rosler_film(COOL, heat, 0.032) == pytest.approx(
        1.47 * 8000 ** (-1 / 3) * unit / (191 * 8000**-0.733), rel=5e-3
    )
    assert c.gross(COOL, heat, 0.032, 3.3) == pytest.approx(
        0.044 * 5.424**0.4 * 2000 ** (1 / 6) * unit, rel=2e-3
    )


def test_flooding_in_a_narrow_tube_and_at_a_high_pressure():
    def kutateladze(sat, bond):
        bore = bond * sat.capillary_length
        drive = sat.vapour_density**2 * sat.surface_tension * 9.80665 * sat.density_difference
        flux = c.flooding_groll_rosler(sat, bore) / (math.pi * bore**2 / 4)
        return flux / (sat.latent_heat * drive**0.25)

    assert [kutateladze(DENSE, bond) / 0.165 for bond in (1, 11, 50)] == pytest.approx(
        [4, 8.2, 8.2]
    )


def test_at_the_dry_out_limit_film_and_vapour_hold_the_charge():
    flow = c.dry_out_limit(DENSE, 0.02, 2e-4, (1, 2, 1.5)) / (DENSE.latent_heat * math.pi * 0.02)
    thickness = (3 * DENSE.liquid_viscosity * flow / (9.80665 * 649.41**2)) ** (1 / 3)
    film = math.pi * 0.02 * thickness * (3 / 4 * 1 + 2 + 4 / 5 * 1.5)
    assert 649.41 * film + 72.842 * (math.pi * 1e-4 * 4.5 - film) == pytest.approx(
        649.41 * 2e-4, rel=1e-3
    )


def test_rohsenow_warns_just_past_the_critical_flux():
    with pytest.warns(fv.RangeWarning, match="share of critical flux is 1.0[12]"):
        c.rohsenow(GLASS, 1.02 * 6.47e5)


def test_a_film_past_its_laminar_range_warns_with_its_reynolds_number():
    sat = WATER.at(450)
    with pytest.warns(fv.RangeWarning, match="film reynolds") as caught:
        heat = c.nusselt_film(sat, 10, 3) * 10 * 3
    stated = float(re.search(r"reynolds is ([\d.]+)", str(caught[0].message))[1])
    assert stated == pytest.approx(4 * heat / (sat.latent_heat * sat.liquid_viscosity), rel=1e-3)


@pytest.mark.parametrize("name", c.__all__)
def test_every_public_correlation_has_a_docstring_and_a_dated_source(name):
    assert getattr(c, name).__doc__
    if name not in ("FinnedTube", "Grooves", "film_reynolds", "molecular_diameter"):
        assert re.search(r"\(\d{4}\)|ESDU \d{5}", getattr(c, name).source)


@pytest.mark.parametrize("name", c.__all__)
def test_every_public_correlation_documents_its_parameters_and_has_an_example(name):
    function = getattr(c, name)
    text = inspect.getdoc(function)
    assert re.findall(r"^(\w+) : ", text, re.M) == list(inspect.signature(function).parameters)
    assert ">>> " in text
