"""What a unit says beyond its size: by mass or volume, gauge or absolute, normal or actual."""

import functools
import re
from typing import Literal, NamedTuple

from fv.core.constants import ZERO_CELSIUS
from fv.io.spelling import tidy


class Basis(NamedTuple):
    """A basis, or the `sense` that was taken of a unit that has two.

    A "normal" volume is meant at one atmosphere and this `temperature`.
    """

    name: Literal["mass", "volume", "gauge", "normal", "one sense"]
    temperature: float = 0.0
    sense: str = ""


_SHARES = {
    Basis("mass"): r"w|wt|weight|mass|m|w/w|wt/wt|m/m|(k?g)/\2",
    Basis("volume"): r"v|vol|volume|v/v|vol/vol|(m?l|m\^?3)/\2",
}
_PRESSURE = re.compile(
    r"(?i)(psi|m?bar|[hkm]?pa|atm?|torr|(?:mm|cm|m|in|ft) ?(?:hg|h2o|w[cg])|kgf?/cm\^2)[ _,]*"
    r"\(?(?:(g|ga|gauge|gage|e|rel|ü)|a|abs|absolute|d|diff)\)?"
)
_LITRE = r"m?l(?:t|tr|it(?:re|er)s?)?"
_VOLUME = rf"(?:[cd]?m\^3|{_LITRE}|cc)"
_FLOW = r"(?:m?lp[mhs]|ccm|cm[hm])"
_FEET = r"(?:cf[mhs]?|ft\^3)"
# Each pattern's group is what remains as the plain unit.
_VOLUMES = {
    rf"s ?({_FEET}\b.*)": Basis("normal", ZERO_CELSIUS + (60 - 32) / 1.8),
    r"s ?(m\^3.*|cm[hm])": Basis("normal", ZERO_CELSIUS + 15),
    rf"[ns] ?((?:{_VOLUME}|{_FLOW})\b.*)": Basis("normal", ZERO_CELSIUS),
    rf"({_VOLUME}) ?(?:n|\(n\))( ?/.*)": Basis("normal", ZERO_CELSIUS),
    r"(m?l)s( ?/.*)": Basis("normal", ZERO_CELSIUS + 20),
    rf"a ?((?:m\^3|{_FLOW}|{_FEET})\b.*)": None,
}
_IN_TWO_SENSES = {
    r"(?i)tons?/": "in short tons of 907.2 kg. For tonnes, write t",
    r"M(?i:btu)\b": "in millions of Btu. For thousands, write kBtu",
    r"n[lL]/": "in nanolitres. For normal litres, write Nl",
}


def _of_share(unit: str) -> tuple[str, Basis | None]:
    letters = re.sub(r"[\s.()_-]|by", "", tidy(unit).lower())
    plain = re.search(r"%|percent|pct|ppm|$", letters)
    assert plain
    rest = letters.replace(plain[0], "", 1)
    for basis, pattern in _SHARES.items():
        if re.fullmatch(f"({pattern})", rest) and (plain[0] or "/" in rest):
            return plain[0], basis
    return unit, None


def _of_flow(unit: str) -> tuple[str, Basis | None]:
    spelt = re.sub(r"(?i)^([ns])lm$", r"\1lpm", tidy(unit))
    spelt = re.sub(r"(?i)^(n)ormal |^(s)(?:tandard|td) ?|^(a)ctual ", r"\1\2\3", spelt)
    for pattern, basis in _VOLUMES.items():
        if match := re.fullmatch(pattern, spelt, re.IGNORECASE):
            return "".join(match.groups()), basis
    return unit, None


@functools.cache
def without_basis(unit: str, target: str) -> tuple[str, Basis | None]:
    """The plain unit, and the basis if there is one, of a unit that is to convert to `target`."""
    if not target:
        return _of_share(unit)
    if target == "Pa" and (match := _PRESSURE.fullmatch(tidy(unit))):
        return match[1], Basis("gauge") if match[2] else None
    for start, sense in _IN_TWO_SENSES.items():
        if re.match(start, unit):
            return unit, Basis("one sense", sense=sense)
    return _of_flow(unit) if target in ("m^3/s", "m^3") else (unit, None)
