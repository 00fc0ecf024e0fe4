"""Quantities with units. pint is loaded only for a unit that is not yet in the disk cache."""

import functools
import re
from contextlib import suppress
from typing import Any

import numpy as np

from fv.core import cache
from fv.core.arrays import Array
from fv.core.constants import ATMOSPHERE
from fv.core.errors import InputError
from fv.io.unit_names import DIMENSIONLESS, Basis, interpretations, normalize_unit, without_basis

_QUANTITY = re.compile(r"([+-]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL)
_INCHES = re.compile(r"(?i)(?:(\d{1,3})[ -])?(\d{1,2})[/⁄]([1-9]\d?) ?(in\.?|inch|inches|[\"”″])")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
# Names with one small power each, products, quotients and brackets: nothing that pint could take
# long to evaluate.
_UNIT = re.compile(r"(?:1(?=/)|[A-Za-zμΩ_]++(?:2O)?(?:\^-?\d(?![\d^]))?|[ /()]|\*(?!\*)){1,40}")
_ENCODING_HINT = (
    " If that is not what you typed, save the file as UTF-8, or set encoding under [files]."
)


class Stated(float):
    """A number whose unit has a `basis`, and the `text` that it was read from."""

    text: str
    basis: Basis
    unit: str
    """In which the number alone says the same as the text."""
    difference = False


def _rounded(value: float) -> float:
    """Without the last bit's noise, so that 4670 mm is 4.67 m."""
    return float(f"{value:.15g}")


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _ask_pint(unit: str, readings: list[str], target: str) -> Array:
    registry, known = _registry(), False
    for reading in readings:
        try:
            parsed = registry.parse_units(reading)
            known = True
            zero, far = (registry.Quantity(x, parsed).to(target).magnitude for x in (0.0, 2.0**20))
        except Exception:  # pint's parser raises errors of many types.
            continue
        return np.array([_rounded((far - zero) / 2**20) if zero else far / 2**20, zero])
    if known:
        raise InputError(f'"{unit}" is the wrong kind of unit. Use one that converts to {target}.')
    raise InputError(f'unknown unit "{unit}". Use one that converts to {target}.')


@functools.cache
def _plain_conversion(unit: str, target: str) -> tuple[float, float]:
    if unit == target:
        return 1.0, 0.0
    if target in DIMENSIONLESS:
        if scale := DIMENSIONLESS[target].get(unit.strip().lower().replace("º", "°")):
            return scale, 0.0
        wanted = "deg or rad" if target else "a plain number, or %"
        raise InputError(f'"{unit[:40]}" is the wrong kind of unit. Use {wanted}.')
    tidy = normalize_unit(unit[:80])
    if len(unit) > 60 or not _UNIT.fullmatch(tidy):
        hint = "" if tidy.isascii() else _ENCODING_HINT
        raise InputError(f'unknown unit "{unit[:40]}". Use one that converts to {target}.{hint}')
    if (target, tidy) == ("Pa", "mpa") or (target[:1], tidy[:2]) == ("W", "mw"):
        symbol = target.partition("/")[0]
        raise InputError(f'"{unit}" is ambiguous. Write M{symbol} or m{symbol}.')
    readings = interpretations(tidy, target)
    scale, offset = cache.cached_array(
        f"unit {readings} to {target}", lambda: _ask_pint(tidy, readings, target)
    )
    return float(scale), float(offset)


def conversion(unit: str, target: str, *, gauge: bool = False) -> tuple[float, float]:
    """The scale and the offset that turn a number in `unit` into one in the SI unit `target`.

    A caller that knows a pressure from a difference may allow a `gauge`, whose offset is 1 atm.
    """
    plain, basis = without_basis(unit[:80], target)
    if basis and basis.name == "normal":
        raise InputError(
            f'"{unit[:40]}" is a volume at a reference state, which only the flow of an inlet or a '
            "jacket takes. Give the actual volume, or a mass flow."
        )
    scale, offset = _plain_conversion(plain, target)
    if basis != Basis("gauge"):
        return scale, offset
    if not gauge:
        raise InputError(
            f'"{unit}" is a gauge pressure. Give an absolute one or a difference, in {plain}.'
        )
    return scale, ATMOSPHERE


@functools.lru_cache(maxsize=1024)
def is_known(unit: str) -> bool:
    """Whether this is a unit of any kind."""
    tidy = normalize_unit(unit[:80])

    def ask() -> Array:
        for reading in interpretations(tidy, ""):
            with suppress(Exception):  # pint's parser raises errors of many types.
                _registry().parse_units(reading)
                return np.ones(1)
        return np.zeros(1)

    return bool(_UNIT.fullmatch(tidy) and cache.cached_array(f"is a unit: {tidy}", ask)[0])


def is_si(unit: str) -> bool:
    """Whether a unit is made of SI's own, without a prefix or an offset."""
    if not _UNIT.fullmatch(unit):
        return False
    registry = _registry()
    try:
        marks = registry.Quantity(np.array([0.0, 1.0]), unit).to_base_units().magnitude
    except Exception:  # pint's parser raises errors of many types.
        return False
    return bool(np.allclose(marks, [0, 1], atol=0))


def split(text: str) -> tuple[float, str]:
    """The number and the unit of "15.8 mm". A decimal comma is accepted where it is plain."""
    if inches := _INCHES.fullmatch(text.strip()):
        return int(inches[1] or 0) + int(inches[2]) / int(inches[3]), "in"
    match = _QUANTITY.fullmatch(text.strip().replace("−", "-"))
    if match and _AMBIGUOUS.fullmatch(match[1]):
        whole, decimal = match[1].replace(",", ""), match[1].replace(",", ".")
        raise InputError(f'"{match[1]}" is ambiguous. Write {whole} or {decimal}.')
    try:
        if match:
            return float(match[1].replace(",", ".")), match[2]
    except ValueError:
        pass
    raise InputError(f'"{text[:60]}" is not a number with a unit. An example is "15.8 mm".')


def _stated(value: float, text: str, basis: Basis, unit: str) -> Stated:
    stated = Stated(value)
    stated.text, stated.basis, stated.unit = text.strip(), basis, unit
    return stated


def normal_flow(text: str) -> Stated | None:
    """The m³/s at its reference state, if this is a flow as "1 Nm3/h" or "5 slpm at 25 degC"."""
    number, unit = split(text)
    unit, *reference = re.split(r" at |@", unit[:80], maxsplit=1)
    plain, basis = without_basis(unit, "m^3/s")
    if not basis or basis.name != "normal":
        return None
    if reference:
        basis = Basis("normal", to_si(reference[0].strip(), "K"))
        if not 250 <= basis.temperature <= 320:
            raise InputError(
                f"{basis.temperature:g} K is no reference temperature. Give one such as 20 degC."
            )
    value = _rounded(number * _plain_conversion(plain, "m^3/s")[0])
    return _stated(value, text, basis, f"Nm^3/s at {basis.temperature:.9g} K")


def to_si(text: str, target: str, *, difference: bool = False) -> float:
    """The value of a quantity in `target`, which is `Stated` if its unit has a basis.

    A `difference` of 5 °C is 5 K, and one of 1 barg is 1 bar.
    """
    number, unit = split(text)
    if target and not unit:
        raise InputError(f'"{text}" has no unit. Add one, as in "{text} {target}".')
    if unit == target:
        return number
    scale, offset = conversion(unit, target, gauge=True)
    value = _rounded(number * scale + (0.0 if difference else offset))
    if not (basis := without_basis(unit[:80], target)[1]):
        return value
    stated = _stated(value, text, basis, target or ("kg/kg" if basis.name == "mass" else "m^3/m^3"))
    stated.difference = difference
    return stated
