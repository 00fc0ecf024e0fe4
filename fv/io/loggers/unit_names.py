"""Units as the makers of loggers spell them."""

import functools
import re

from fv.core.constants import DAY, ZERO_CELSIUS

SCALES = {"C": (1.0, ZERO_CELSIUS), "K": (1.0, 0.0), "F": (5 / 9, 459.67 * 5 / 9)}
"""For each unit of temperature, the scale and the offset that give kelvin."""

# A degree sign is often spoilt by a wrong code page, or typed as another character.
_TEMPERATURE = re.compile(
    r"(?i)(?:[^\x00-\x7fµμΔ]{1,3}|[*^'?]|(?-i:o(?=[CFK])|[oO](?= ?[cC]))"
    r"|deg(?:rees?|s)?[._]?|grad|graus)? ?"
    r"(?:(c)(?:elsius|entigrade)?|(f)(?:ahrenheit)?|(k)(?:elvin)?)"
)
_SIGNS = {"℃": "°C", "℉": "°F", "¡æ": "°C", "\ufffdŽ": "°C"}  # the last two from GBK and Shift JIS
_NAMES = re.compile(r"(m?)(?i:(v)olts?|(a)mp(?:ere)?s?|(w)atts?)|(?i:(mm) ?(?:of )?hg)")
_SECONDS = {
    "ns|nsecs?|nanos(?:econds?)?": 1e-9,
    "[uµμ]s|[uµμ]secs?|micros(?:econds?)?": 1e-6,
    "ms|msecs?|millis(?:econds?|ecs?)?": 1e-3,
    "s|secs?|seconds?|secondes|sek|sekunden|seg|segundos": 1.0,
    "mins?|minutes?|minuten|minutos": 60.0,
    "h|hrs?|hours?|std|stunden|heures|horas": 3600.0,
    "d|days?|tage|jours|d[ií]as": DAY,
}
_SYMBOL = (
    r"(?:[mkMµμuchn]?(?:V|A|W|Pa|J|N|Hz|Ω|g|m|s|L|l|bar|[oO]hms?|Wh|VA)|K|°[CF]|h|min|Hg|H2O|1"
    r"|(?i:[mµu]?[va] ?(?:dc|ac|rms)|[kh]pa|mpa|m?bar[ag]?|psi[adg]?|m?torr|atm|rpm|ppm|s?lpm|lph"
    r"|gpm|gph|s?cfm|sccm|lu?x|ohms?|hr|sec|gal|lbf?|ft|in|(?:mm|cm|in) ?(?:hg|h2o|wc)|% ?rh|rh ?%)"
    r"|%|dB)(?:\^?-?[123]|[²³])?"
)
_SYMBOLS = re.compile(rf"{_SYMBOL}(?:[/·*. ]{_SYMBOL}){{0,4}}|a\.u\.")
_NONE = {"-", "–", "na", "n/a", "none", "unitless", "arb", "ts", "rn", "no.", "#"}


def temperature_unit(text: str) -> str | None:
    """C, F or K, if this is a unit of temperature."""
    match = _TEMPERATURE.fullmatch(_SIGNS.get(text, text))
    return match[match.lastindex or 0].upper() if match else None


def seconds_in(text: str) -> float | None:
    """The size of a unit of time."""
    text = text.strip(" .").lower()
    return next((size for names, size in _SECONDS.items() if re.fullmatch(names, text)), None)


def spelt(text: str) -> str:
    """One spelling for each temperature, and symbols for the names of the electric units."""
    text = text.strip()
    if match := _NAMES.fullmatch(text):
        return "mmHg" if match[5] else match[1] + match[match.lastindex or 0].upper()
    return temperature_unit(text) or text


@functools.lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Whether this is one of the units that loggers use."""
    text = spelt(text[:40])
    return bool(
        text in ("C", "F")
        or seconds_in(text)
        or (_SYMBOLS.fullmatch(text) and not re.fullmatch(r"[\d. /-]+|[A-Z]-?\d|1 .*", text))
    )


def stated_unit(cell: str) -> str:
    """The unit in a cell that is meant for one, without brackets. A dash is none."""
    unit = re.sub(r"^\[(.*)\]$|^\((.*)\)$", r"\1\2", cell.strip()).strip()
    return "" if unit.casefold() in _NONE or not unit.strip("-–") else unit
