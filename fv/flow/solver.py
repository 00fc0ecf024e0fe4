"""One stream in a tube or an annulus: its properties, its start by a march, and its state."""

from collections.abc import Callable

import numpy as np

from fv.core.arrays import Array, stretched, to_faces
from fv.core.errors import SolveError
from fv.flow import geometry, inlet, roughness, turbulence
from fv.flow.closures import LAMINAR, MODELS, SST
from fv.flow.entrance import Entrance
from fv.flow.equations import FlowEquations
from fv.flow.geometry import ENERGY, MASS_VELOCITY, SCALE, WALLS
from fv.flow.guess import Factors, FlowGuess
from fv.flow.march import Duct, eddy_viscosity, march

_PATIENCE = 2  # failures for each station, after which the iteration is given up
_ROUGH_ROUNDS = 12  # in which a rough wall's shift and its shear come to agree


class Flow(FlowEquations):
    """A stream that enters at `z[0]`. Properties are given on stations, at the cell centres."""

    def __init__(
        self,
        z: Array,
        r: Array,
        model: str,
        mass_flow: float,
        density: Array,
        viscosity: Array,
        *,
        developed: bool = False,
        intensity: float = 0.1,
        roughness: float = 0.0,
        guess: FlowGuess | None = None,
    ) -> None:
        duct = Duct.empty(MODELS[model], z.size, r.size - 1, mass_flow / (2 * np.pi))
        super().__init__(MODELS[model], geometry.section(r), geometry.stations(z), duct)
        self.roughness = roughness if self.model.form != LAMINAR else 0.0
        self._failed = 0
        self.set_properties(density, viscosity)
        entering = mass_flow, density[0, 0], viscosity[0, 0], developed, intensity
        self._sizes = np.array([z[-1] - z[0], r[0], r[-1] - r[0], self.roughness, *entering])
        shape = self.duct.state[1:].shape
        self.guessed = bool(guess and guess.suits(self.model, self._sizes, shape))
        """Whether it has started from the `guess`."""
        self._start(developed, intensity, guess if self.guessed else None)
        self._entrance = Entrance.of(self)

    def _face_viscosity(self, viscosity: Array) -> Array:
        return to_faces(viscosity, self.section.faces, axis=1)

    def set_properties(self, density: Array, viscosity: Array) -> None:
        """Use these properties from now on."""
        held, faces = self.duct.held, self.section.faces
        self.density = np.ascontiguousarray(density)
        self.viscosity = self._face_viscosity(viscosity)
        held[:, turbulence.DENSITY, :-1] = density
        held[:, turbulence.CELL_KINEMATIC, :-1] = viscosity / density
        held[:, turbulence.VISCOSITY] = self.viscosity
        held[:, turbulence.KINEMATIC] = self.viscosity / to_faces(density, faces, axis=1)

    def _start(self, developed: bool, intensity: float, guess: FlowGuess | None) -> None:
        model, section, duct = self.model, self.section, self.duct
        if self.roughness:
            roughness.first_shift(model, section, duct.held, duct.mass_flow, self.roughness)
        if developed:
            duct.state[:2] = inlet.developed(
                model, section, duct.held[0], duct.mass_flow, self._roughen_inlet
            )
        else:
            duct.state[0] = inlet.uniform(model, section, duct.held[0], duct.mass_flow, intensity)
        if guess:
            self._adopt(guess)
        else:
            if not developed:
                step = self.axial.z[1] - self.axial.z[0]
                duct.state[1] = inlet.behind_edge(model, section, duct.held[1], duct.state[0], step)
            self.failures = march(model, section, self.axial, duct, self.axial_force)
        self._update_eddies()

    def _adopt(self, guess: FlowGuess) -> None:
        """Past the inlet, and with this flow's own mass on every station."""
        duct = self.duct
        duct.state[1:] = np.exp(stretched(guess.logarithms, duct.state[1:].shape))
        carried = duct.state[1:, MASS_VELOCITY] @ self.section.area
        duct.state[1:, MASS_VELOCITY] *= duct.mass_flow / carried[:, None]
        for _ in range(_ROUGH_ROUNDS if self.roughness else 0):
            self._update_eddies()
            self._hold_shift()
        if (kept := guess.factors) and kept.stations.shape == duct.factors.shape:
            self.duct = duct._replace(factors=kept.stations, response=kept.response)
            if kept.correction and kept.correction.move_to(self.section, self.axial):
                self._correction, self._linearised_at = kept.correction, kept.linearised_at

    def as_guess(self) -> FlowGuess:
        """For another flow. This one must not be solved further."""
        duct = self.duct
        factors = Factors(duct.factors, duct.response, self._correction, self._linearised_at)
        return FlowGuess(self.model, self._sizes, np.log(duct.state[1:].clip(1e-300)), factors)

    def _hold_shift(self) -> None:
        held = self.duct.held
        roughness.hold_shift(self.model, self.section, held, self.roughness_plus(), self.roughness)

    def _roughen_inlet(self, state: Array) -> None:
        if self.roughness:
            model, section, held = self.model, self.section, self.duct.held
            velocity = state[MASS_VELOCITY] / self.density[0]
            viscosity = self.viscosity[0] + eddy_viscosity(model, section, state[None], held[:1])[0]
            roughness_plus = self._grains(section.wall_shear(velocity, viscosity), 0)
            roughness.hold_shift(model, section, held, roughness_plus, self.roughness)

    def wall_shear(self) -> Array:
        """On each station, at the inner wall (zero for a tube) and at the outer wall."""
        velocity = self.mass_velocity / self.density
        return self.section.wall_shear(velocity, self.viscosity + self.eddy_viscosity)

    def _grains(self, shear: Array, stations: int | slice) -> Array:
        density, viscosity = self.density[stations, WALLS], self.viscosity[stations, WALLS]
        return self.roughness * np.sqrt(np.abs(shear) * density) / viscosity

    def roughness_plus(self) -> Array:
        """The roughness in wall units, in the form of `wall_shear`."""
        roughness_plus = self._grains(self.wall_shear(), slice(None))
        roughness_plus[0] = roughness_plus[1]  # A uniform inlet's own shear is infinite.
        return roughness_plus

    @property
    def intermittency(self) -> Array:
        """The share of the time that is turbulent, on each station, as a column."""
        return np.full((self.axial.z.size, 1), float(self.model.form != LAMINAR))

    def eddy_ratio(self) -> Array:
        """μt/μ while the flow is turbulent."""
        return self.eddy_viscosity / self.viscosity

    @property
    def turbulent(self) -> "Flow":
        """The flow that carries the turbulence equations."""
        return self

    @property
    def turbulence(self) -> dict[str, Array]:
        """The transported turbulence fields on the stations, by name."""
        state = self.duct.state
        if state.shape[1] <= ENERGY:
            return {}
        name = "specific_dissipation_rate" if self.model.form == SST else "dissipation_rate"
        return {"turbulent_kinetic_energy": state[:, ENERGY], name: state[:, SCALE]}

    def velocities(self) -> tuple[Array, Array]:
        """Axial velocity on the stations, and radial velocity on the radial faces."""
        moving = self._motion()
        return moving.velocity, moving.radial

    def iterate(self) -> bool:
        """One pass over momentum, continuity and turbulence. True if it was linearised anew."""
        if self.roughness:
            self._hold_shift()
        # Buoyancy is judged by what one pass does to the flow.
        if self._entrance and not np.any(self.lift):
            self._entrance.settle(self)
        renewed = super().iterate()
        self._failed += self.failures if self.model.form != LAMINAR else 0
        if self._failed > _PATIENCE * self.axial.z.size:
            raise SolveError(
                "the turbulence model did not converge. Check the heat and flow rates, or "
                "try another mesh or turbulence model."
            )
        return renewed

    def sound(self) -> bool:
        """Whether the last pass solved the turbulence on every station."""
        return self.model.form == LAMINAR or not self.failures

    def bookmark(self) -> Callable[[], None]:
        """What returns the flow to its present state, however an iteration has left it."""
        duct = self.duct
        state, held, eddies = duct.state.copy(), duct.held.copy(), self.eddy_viscosity
        lift = self.lift

        def restore() -> None:
            duct.state[:], duct.held[:], duct.response[:] = state, held, 0.0
            self.lift = lift
            self.eddy_viscosity, self._correction, self._failed = eddies, None, 0
            self._entrance = Entrance.of(self)

        return restore
