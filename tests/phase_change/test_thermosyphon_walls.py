"""The laws of a closed tube's lower walls, on three rows of one square metre, by hand."""

import numpy as np
import pytest

import fv
from fv.phase_change.coefficients import Boiling, Condensing
from fv.phase_change.thermosyphon_walls import FilmWall, PoolWall
from fv.phase_change.vapour import Condenser, Evaporator, Vapour
from fv.transport.surfaces import INNER, Surface

FACES, WATER = np.arange(4.0), fv.properties.working_fluid("water")


def heat_into(law, cells, resistance=0.0):
    """What each row gains, once the law has settled on cells at these temperatures."""
    cells, ones = np.array(cells, float), np.ones(3)
    surface = Surface(
        (slice(0, 3), 0), INNER, FACES, ones, resistance * ones, 0 * ones, law, None, cells
    )
    for _ in range(3):
        surface.linearise()
    return surface.heat


def pool(depth=0.0, level=3.0, forced=False):
    model, vapour = Boiling(1000.0, 0.02, 3.0), Vapour(350.0, fluid=WATER)
    sizes = {"level": level, "inclination": np.pi / 2}
    return PoolWall(
        vapour,
        model,
        depth,
        **sizes,
        reversible=True,
        forced=lambda: forced,
        blocked=lambda: (3.0, 3.0),
    )


@pytest.mark.parametrize(
    ("cells", "forced", "superheats"),
    [
        ([351, 351.5, 380], False, [1, 1.5, 2]),
        ([351, 351.5, 380], True, [1, 1.5, 30]),
        ([350, 360, 380], False, [0, 0, 0]),
    ],
)
def test_heat_from_above_counts_only_as_far_as_the_bottom_is_hot(cells, forced, superheats):
    assert heat_into(pool(forced=forced), cells) == pytest.approx(-1000 * np.array(superheats))


def test_the_head_comes_off_a_bounded_superheat():
    """Half a metre of water at 350 K raises its boiling point by 2.65 K."""
    heat = heat_into(pool(depth=0.5), [353, 355, 380])
    assert heat == pytest.approx(-1000 * (np.array([3, 5, 6]) - 2.65), abs=10)


def test_a_row_that_the_level_crosses_shares_both_ways_of_cooling():
    sat = WATER.at(350)
    below = fv.correlations.natural_convection(sat, 0.5, 1.25)
    above = fv.correlations.nusselt_film(sat, 0.5, 1.75)
    assert heat_into(pool(level=1.25), [349.5] * 3) / 0.5 == pytest.approx(
        [below, 0.25 * below + 0.75 * above, above]
    )


@pytest.mark.parametrize(
    ("cells", "condensed", "heats"),
    [
        ([351, 351, 351], 2000, [-500, -500, -500]),
        ([351, 351, 351], 700, [0, -200, -500]),
        ([351, 349.5, 351], 0, [-250, 250, 0]),
    ],
)
def test_the_film_runs_down_until_it_is_spent(cells, condensed, heats):
    """The film's 1000 W/(m² K) and the cell's 1e-3 K/W pass 500 W for each kelvin."""
    model = Condensing(1000.0, 0.02, 1.0)
    condenser = Condenser(Vapour(350.0, fluid=WATER), model, FACES[:2], coefficient=1000.0)
    law = FilmWall(
        condenser, Evaporator(condenser.vapour, Boiling(1000.0, 0.02, 3.0)), 4.0, lambda: condensed
    )
    assert heat_into(law, cells, 1e-3) == pytest.approx(heats, abs=1e-6)
