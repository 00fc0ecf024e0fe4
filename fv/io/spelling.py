"""Units as engineers type them, put into the words and the grammar of pint."""

import re
import unicodedata

# What pint lacks, or takes for something else: to it a cfm is a length, and a mil an angle.
_ABBREVIATIONS = {
    "lpm": "L/min",
    "lph": "L/h",
    "lps": "L/s",
    "mlpm|ccm|ccpm": "mL/min",
    "gpm|usgpm": "gal/min",
    "gph|usgph": "gal/h",
    "gpd": "gal/day",
    "igpm": "imperial_gallon/min",
    "cfm": "ft^3/min",
    "cfh": "ft^3/h",
    "cfs": "ft^3/s",
    "cf|cft": "ft^3",
    "cmh": "m^3/h",
    "cmm": "m^3/min",
    "cbm|cum": "m^3",
    "tph": "t/h",
    "pph": "lb/h",
    "fpm": "ft/min",
    "fps": "ft/s",
    "kph|kmph|kmh": "km/h",
    "btuh": "Btu/h",
    "mbh": "kBtu/h",
    "mmbtu": "megaBtu",
    "tr": "refrigeration_ton",
    "psf": "lbf/ft^2",
    "pcf": "lb/ft^3",
    "mils?": "thou",
    "ml": "mL",
    "lt|ltrs?|lit": "L",
    "gms?|grs?": "g",
    "lbm": "lb",
    r"kgs(?!\^)": "kg",
    "(?-i:MT)": "t",
    "gmol": "mol",
    "kgmol": "kmol",
    "cps": "cP",
    "mbar": "mbar",
    "(?-i:M)pa": "MPa",
}
_BY_ABBREVIATION = re.compile(
    "(?i)(?<![A-Za-zμ_])(?:{})(?![A-Za-z_]|2O)".format("|".join(f"({a})" for a in _ABBREVIATIONS))
)
_MEANINGS = list(_ABBREVIATIONS.values())
_SCALES = {"c": "degC", "f": "degF", "k": "K", "r": "degR"}
_DEGREES = re.compile(
    r"(?i:(?:°|deg(?:rees?|s)?_?)\s*(c(?:elsius|entigrade)?|f(?:ahrenheit)?|k(?:elvin)?|r)\b)"
    r"|(?i:\b(celsius|centigrade|fahrenheit|kelvins?)\b)|o([CFK])\b"
)
_HEAD = re.compile(r"(?i)\b(mm|cm|m|in|ft)(?:ch|ches)? ?(?:of )?(?:(hg)|h2o|w ?[cgs]|water|aq)\b")
_FORCE_ON_AREA = re.compile(r"(?i)^(kg|lb)[fs]? ?/ ?(?=(?:[cm]?m|in|ft)\^2$)")
_SYMBOLS = (
    "m mm cm μm um nm in ft s min h hr kg g lb t L mL cc K degC degF W kW J kJ cal kcal Btu N "
    "Pa hPa kPa bar psi"
)
_RARELY_JOINED = "km cP cSt V mA ohm mol kmol atm torr gal hp sec ms Hz"
_BY_LOWER_CASE = {symbol.lower(): symbol for symbol in f"{_SYMBOLS} {_RARELY_JOINED}".split()}
_BY_LOWER_CASE |= {"cs": "cSt"}
_JOINED = re.compile(
    "[mM]W|mPa|(?i:{}|[CF]$)".format("|".join(sorted(_SYMBOLS.split(), key=len, reverse=True)))
)
_WORD = re.compile(r"[A-Za-zμ_]+(?:2O)?")


def _scale(match: re.Match[str]) -> str:
    return f" {_SCALES[next(filter(None, match.groups()))[0].lower()]}"


def tidy(unit: str) -> str:
    """The unit in plain characters: a space for a product, ^ for a power, and degC."""
    unit = unicodedata.normalize("NFKC", unit.replace("º", "°").replace("˚", "°")).strip()
    unit = unit.replace("−", "-").replace("**", "^").replace("∕", "/").replace("⁄", "/")
    unit = re.sub(r"[·⋅∙•×.]|(?<=[\w)])[-–](?=[^\W\d]|[°(])", " ", unit)
    unit = re.sub(r'^(?:["”]|′′)', "in ", re.sub(r"\^[({](-?\d)[)}]", r"^\1", unit))
    unit = "ft" if unit in ("'", "′") else unit
    unit = _DEGREES.sub(_scale, re.sub(r"(?i)(?:^|\s+)per\s+", "/", unit))
    unit = re.sub(r"^% ?(?=/)", "percent", re.sub(r"^/", "1/", unit))
    unit = _HEAD.sub(lambda m: m[1].lower() + ("Hg" if m[2] else "H2O"), unit)
    unit = re.sub(r"(?i)\b(?:square |sq ?)([a-z]+)", r"\1^2", unit)
    unit = re.sub(r"(?i)\b(?:cubic |cu |cu(?=ft|in))([a-z]+)", r"\1^3", unit)
    unit = re.sub(r"(?<=[A-Za-z])(-?\d)(?!O)", r"^\1", unit)
    return " ".join(re.sub(r"(\^-?\d)(?=[A-Za-z])", r"\1 ", unit).split())


def _cased(word: str) -> str:
    """A symbol in its own letter case, a lone C or F as a temperature, and a name in lower case."""
    lower, is_name = word.lower(), len(word) > 2 and (word.istitle() or word.isupper())
    return _BY_LOWER_CASE.get(lower) or _SCALES.get(lower) or (lower if is_name else word)


def _parted(word: str) -> str:
    """The symbols that are run together in kgK or mPas."""
    symbols = _JOINED.findall(word)
    return " ".join(map(_cased, symbols)) if "".join(symbols) == word else _cased(word)


def _spelt_out(unit: str, target: str) -> str:
    """Without abbreviations, some of which mean one thing for a pressure and another elsewhere."""
    if target == "Pa":
        unit = _FORCE_ON_AREA.sub(lambda m: f"{m[1].lower()}f/", unit)
        unit = _HEAD.sub(lambda m: f"{m[1]} {'mmHg/mm' if m[2] else 'cmH2O/cm'}", unit)
    unit = re.sub(r"(?i)\brpm\b", "turn/min" if "rad" in target else "1/min", unit)
    unit = _BY_ABBREVIATION.sub(lambda m: _MEANINGS[(m.lastindex or 0) - 1], unit)
    return re.sub(r"(?i)^mpa", "mPa", unit) if target == "Pa s" else unit


def readings(unit: str, target: str) -> list[str]:
    """What a tidy unit may mean, the most literal first. The first of the right kind holds."""
    unit = _spelt_out(unit, target)
    forms = [
        unit,
        _WORD.sub(lambda m: _cased(m[0]), unit),
        _WORD.sub(lambda m: _parted(m[0]), unit),
    ]
    # All that follows a stroke lies below it, as in W/m K.
    grouped = [re.sub(r"/([^/()]+)(?=/|$)", r"/(\1)", form) for form in forms]
    return list(dict.fromkeys(form for pair in zip(forms, grouped, strict=True) for form in pair))
