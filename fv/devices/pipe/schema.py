"""Defines the case file of a pipe."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fv.case import quantities as q
from fv.case.base import KeyProblem, Solver, Table
from fv.case.curves import Rows
from fv.case.log import Log
from fv.case.materials import FluidTable, Material
from fv.case.parts import (
    Bore,
    Inlet,
    Jacket,
    Mesh,
    OuterCondition,
    Time,
    Turbulence,
    check_roughness,
    check_time,
)
from fv.case.profiles import Profile, ProfileOrSchedule
from fv.case.tubular import TubularCase
from fv.devices.pipe.vapour_schema import EitherEnd, SharedVapour


class PipeTube(Bore):
    """A tube with or without a wall. An insulated rod along its axis makes it an annulus."""

    core_diameter: q.Size | None = None
    roughness: q.Roughness = 0.0

    @model_validator(mode="after")
    def _has_gap(self) -> Self:
        self.larger("inner_diameter", "core_diameter")
        gap = self.inner_diameter - (self.core_diameter or 0.0)
        what = "hydraulic diameter" if self.core_diameter else "bore"
        check_roughness("roughness", self.roughness, gap, what)
        return self


class Layer(Table):
    """A layer round the tube, such as insulation, and the contact resistance under it."""

    thickness: q.Size
    material: Material
    contact_resistance: q.ContactResistance = 0.0


class ZoneJacket(Jacket):
    """The shell side of a double pipe."""

    direction: Annotated[str, q.Choice("direction", ("counter", "parallel"))] = "counter"


class Zone(OuterCondition, EitherEnd):
    """A length of the outer surface, and its boundary condition."""

    conditions = (*OuterCondition.conditions, "phase_change")

    name: Annotated[str, Field(min_length=1, max_length=100)] | None = None
    power: Annotated[float | Rows | Profile, ProfileOrSchedule("power", q.POWER)] | None = None
    heat_flux: (
        Annotated[float | Rows | Profile, ProfileOrSchedule("heat_flux", q.HEAT_FLUX)] | None
    ) = None
    temperature: (
        Annotated[float | Rows | Profile, ProfileOrSchedule("temperature", q.TEMPERATURE)] | None
    ) = None
    ambient: q.Temperature | None = None
    jacket: ZoneJacket | None = None
    start: q.Position = Field(0.0, alias="from")
    end: q.Position | None = Field(None, alias="to")
    under_layers: q.Switch = False
    phase_change: Annotated[str, q.Choice("phase change", ("condenser", "evaporator"))] | None = (
        None
    )

    @model_validator(mode="after")
    def _is_heater(self) -> Self:
        if self.under_layers and not self.given("power", "heat_flux"):
            raise KeyProblem(
                "under_layers", "only a power or a heat_flux can lie there. Remove it."
            )
        if isinstance(self.power, Profile):
            raise KeyProblem(
                "power",
                "is the whole zone's, so cannot vary along it. Give a heat_flux in its place.",
            )
        if self.phase_change:
            self.check_role(self.phase_change)
        else:
            self.refuses("without phase_change", "model", "natural_convection", *self.settings)
        return self


class PipeCase(TubularCase):
    """A stream in a tube or an annulus."""

    kind: Literal["pipe"]
    tube: PipeTube
    layer: tuple[Layer, ...] = ()
    fluid: FluidTable
    inlet: Inlet
    zone: tuple[Zone, ...] = ()
    turbulence: Turbulence = Turbulence.model_construct()
    mesh: Mesh = Mesh.model_construct()
    solver: Solver = Solver.model_construct()
    probes: dict[str, q.Position] = Field(default_factory=dict)
    vapour: SharedVapour | None = None
    time: Time | None = None
    log: Log | None = None

    def span(self, zone: Zone) -> tuple[float, float]:
        """Return the positions at which a zone starts and ends."""
        return zone.start, self.tube.length if zone.end is None else min(zone.end, self.tube.length)

    def _zone_names(self) -> list[str]:
        return [zone.name or f"zone{number}" for number, zone in enumerate(self.zone)]

    @property
    def zones(self) -> dict[str, Zone]:
        """The zones, by name."""
        return dict(zip(self._zone_names(), self.zone, strict=True))

    @property
    def outermost_diameter(self) -> float:
        """The diameter outside the wall and all its layers."""
        return self.tube.outside + 2 * sum(layer.thickness for layer in self.layer)

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        names = [name.casefold() for name in self._zone_names()]
        for number, name in enumerate(names):
            if self.zone[number].name and names.count(name) > 1:
                raise KeyProblem(f"zone.{number}.name", "is that of another zone. Rename one.")
            if "." in name or name.isdigit():
                raise KeyProblem(
                    f"zone.{number}.name",
                    "is a part of dotted keys, so cannot hold a dot or be a number. Rename it.",
                )
        return self

    @model_validator(mode="after")
    def _has_its_parts(self) -> Self:
        solids = {f"layer.{n}.material": layer.material for n, layer in enumerate(self.layer)}
        zones = {f"zone.{number}": zone for number, zone in enumerate(self.zone)}
        if self.tube.outer_diameter and self.tube.material:
            solids["tube.material"] = self.tube.material
        check_time(self.time, zones, solids)
        if roles := {zone.phase_change for zone in self.zone if zone.phase_change}:
            self.needs("a phase_change zone needs a table [vapour]", "vapour")
            assert self.vapour
            self.vapour.check_zones(roles)
        else:
            self.refuses("without a phase_change zone", "vapour")
        return self

    def _check_condition(self, key: str, zone: Zone) -> None:
        if zone.jacket:
            what = "tube.outer_diameter" if self.tube.outer_diameter else "tube.inner_diameter"
            what = "the diameter outside the layers" if self.layer else what
            zone.jacket.check_clearance(key, self.outermost_diameter, what)
        if zone.fins and not (zone.fins.material or self.tube.material):
            raise KeyProblem(f"{key}.fins.material", "is missing. Add it: the tube has none.")
        if profile := zone.profile:
            (start, end), slack = self.span(zone), 1e-9 * self.tube.length
            first, last = profile.rows[0][0], profile.rows[-1][0]
            if first > start + slack or last < end - slack:
                raise KeyProblem(
                    f"{key}.{zone.imposed[0]}",
                    f"its positions run from {first:g} to {last:g} m, and do not cover the zone, "
                    f"from {start:g} to {end:g} m. Add rows, counting from the tube's inlet, or "
                    'change "from" and "to".',
                )

    @model_validator(mode="after")
    def _fits_the_tube(self) -> Self:
        self.tube.check_probes(self.probes)
        for number, zone in enumerate(self.zone):
            self.tube.check_position(f"zone.{number}.from", zone.start)
            self.tube.check_position(f"zone.{number}.to", zone.end or 0.0)
            start, end = self.span(zone)
            if end - start < 1e-7 * self.tube.length:
                raise KeyProblem(
                    f"zone.{number}.to", f'must lie beyond "from" ({start:g} m). Correct one.'
                )
            self._check_condition(f"zone.{number}", zone)
        for under in (False, True):
            level = [
                (*self.span(zone), number)
                for number, zone in enumerate(self.zone)
                if (zone.under_layers and bool(self.layer)) == under
            ]
            for (_, end, first), (start, _, second) in pairwise(sorted(level)):
                if start < end - 1e-9 * self.tube.length:
                    raise KeyProblem(
                        f"zone.{second}.from",
                        f"overlaps zone.{first}, which runs to {end:g} m. Move one of them.",
                    )
        return self


CASE = PipeCase
