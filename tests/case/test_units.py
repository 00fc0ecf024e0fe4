"""Units as people type them, against factors worked out from their definitions."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from unit_definitions import ATM, BTU, FOOT, GALLON, INCH, KCAL, MERCURY, POUND, PSI, RANKINE, G

from fv.core.errors import InputError
from fv.io.units import conversion, to_si

# For each SI unit, a factor and its spellings.
FACTORS = {
    "1/K": {
        1: "1/K|/K|K^-1|K⁻¹|1/°C|/degC|per K",
        1.8: "1/degF|/°F",
        0.01: "%/K|% per °C",
        1e-6: "ppm/K",
    },
    "m": {
        1: "m|M|metre|meters|Meter",
        1e-3: "mm|MM|millimetres|mm.",
        1e-2: "cm|CM",
        1e-6: "um|µm|μm|micron|microns|Micron|micrometer",
        1e-9: "nm|NM|nanometres",
        INCH: 'in|in.|IN|inch|Inch|inches|"|”|″',
        INCH / 1000: "mil|mils|thou",
        FOOT: "ft|FT|feet|foot|'",
    },
    "m^2": {
        1: "m2|m²|m^2|m**2|sqm|sq m|sq.m|square metres",
        1e-6: "mm2|sq mm",
        INCH**2: "in2|sq in|sq. in.",
        FOOT**2: "ft²|sqft|sq ft",
    },
    "m^3": {
        1: "m3|m³|cu m|cbm|cubic metres",
        1e-3: "L|l|litre|Liters|ltr|dm3",
        1e-6: "cc|CC|cm3|mL|ml|ML|Ml",
        1e-9: "uL|µl",
        INCH**3: "in3|cu in",
        FOOT**3: "ft3|cu ft|cuft",
        GALLON: "gal|Gal|gallons",
    },
    "s": {
        1: "s|S|sec|secs|Sec|SEC|seconds",
        1e-3: "ms|msec",
        60: "min|mins|Mins|MIN|minutes|min.",
        3600: "h|H|hr|hrs|Hrs|HR|hours",
        86400: "d|day|days",
    },
    "1/s": {1 / 60: "rpm|RPM|1/min|min-1", 1: "Hz|s-1"},
    "rad/s": {math.pi / 30: "rpm"},
    "rad": {math.pi / 180: "deg|Deg|deg.|°|degrees", 1e-3: "mrad"},
    "m/s": {
        1: "m/s|m/sec|M/S|ms-1|m s-1|m·s⁻¹|mps|metres per second",
        1 / 3.6: "km/h|km/hr|kph|kmph",
        FOOT: "ft/s|fps",
        FOOT / 60: "ft/min|fpm|FPM",
        5280 * FOOT / 3600: "mph",
    },
    "kg/s": {
        1: "kg/s|Kg/sec|KG/S|kgs-1|kg s^-1|kg.s-1|kg s^(-1)",
        1e-3: "g/s|gm/s|gms/sec",
        1e-3 / 60: "g/min|G/MIN|gr/min",
        1 / 3600: "kg/h|kg/hr|Kg/Hr|kgs/hr|kg per hour",
        1 / 3.6: "t/h|T/H|t/hr|tph|TPH|tonnes/h|MT/h",
        POUND / 3600: "lb/h|lb/hr|lbs/hr|lbm/hr|pph",
    },
    "m^3/s": {
        1e-3 / 60: "lpm|LPM|L/min|l/min|ltr/min|lit/min|Lmin-1|litres per minute|alpm",
        1e-3 / 3600: "lph|LPH|L/h|l/hr",
        1e-3: "lps|L/s|dm3/s",
        1e-6 / 60: "mL/min|ml/min|ML/min|ML/MIN|cc/min|ccm|mlpm|cm3/min",
        1 / 3600: "m3/h|m³/hr|M3/HR|cmh|CMH|cum/hr|cu.m/h|m3h-1|Am3/h",
        GALLON / 60: "gpm|GPM|gal/min|USgpm",
        GALLON / 3600: "gph",
        4.54609e-3 / 60: "igpm",
        FOOT**3 / 60: "cfm|CFM|acfm|ft3/min|cu ft/min",
        FOOT**3 / 3600: "cfh",
    },
    "kg/(m^2 s)": {
        1: "kg/m2s|kg/m²·s|kg/m2-s|kg/s-m2|kg/s/m2|kgm-2s-1",
        POUND / 3600 / FOOT**2: "lb/hr-ft2",
    },
    "Pa": {
        1: "Pa|pa|PA|N/m2",
        100: "hPa|mbar|mBar|MBAR|Mbar",
        1e3: "kPa|KPa|kpa|KPA|kPaa|kPa(a)|kPa abs|kN/m2",
        1e5: "bar|Bar|BAR|bars|bara|bar(a)|bar (abs)|barA|bar a",
        1e6: "MPa|Mpa|MPA|N/mm2|MPa(a)",
        ATM: "atm|ATM",
        ATM / 760: "torr|Torr",
        PSI: "psi|PSI|psia|PSIA|psi(a)|psid|lb/in2|lbf/in²|lbs/sq in",
        PSI / 144: "psf",
        G * 1e4: "kg/cm2|kgf/cm²|Kg/cm2|at|ata",
        MERCURY / 1000: "mmHg|mm Hg|MMHG|mm of Hg",
        MERCURY * INCH: "inHg|in Hg|in. Hg",
        G: "mmH2O|mmWS|mmH₂O|mm H2O|mmWC|mmWG|mmAq",
        10 * G: "cmH2O",
        1000 * G: "mH2O|mWC",
        1000 * G * INCH: 'inH2O|in H2O|inWC|in. w.c.|inches of water|"H2O|in wg',
        1000 * G * FOOT: "ftH2O",
    },
    "W": {
        1: "W|w|watts|Watts|J/s",
        1e3: "kW|KW|kw|Kw",
        1e-3: "mW",
        1e6: "MW",
        KCAL / 3600: "kcal/h|Kcal/hr|kCal/h",
        BTU / 3600: "Btu/h|BTU/hr|btu/hr|Btuh|BTUH",
        BTU / 3.6: "MBH|kBtu/h",
        BTU / 3.6e-3: "MMBtu/h",
        12000 * BTU / 3600: "TR",
        550 * FOOT * POUND * G: "hp|HP",
    },
    "W/m^2": {
        1: "W/m2|W/m²|w/m2|Wm-2|W/sq m",
        1e3: "kW/m2|KW/M2",
        1e4: "W/cm2",
        INCH**-2: "W/in2",
        BTU / 3600 / FOOT**2: "Btu/hr-ft2|Btu/h·ft²|BTU/hr/ft2|Btu/(h ft2)",
    },
    "W/(m K)": {
        1: "W/m-K|W/mK|W/mk|w/mk|W/m.K|W/m K|W/m/K|W/(m·K)|W/m*K|W/m°C|W/m-°C|W/mC|W/moC|W/m oC|"
        "W/m°K|W/m-degC|Wm-1K-1|W m⁻¹ K⁻¹|W/(m-K)|W/M-K|W/m–K",
        1e-3: "mW/mK|mW/m-K",
        100: "W/cmK|W/cm-K",
        KCAL / 3600: "kcal/h m °C|kcal/mh°C|kcal/hr-m-C",
        BTU / 3600 / FOOT / RANKINE: "Btu/hr-ft-F|Btu/h·ft·°F|BTU/(hr ft degF)|Btu/hr-ft-R",
        BTU * INCH / 3600 / FOOT**2 / RANKINE: "Btu-in/hr-ft2-F|Btu·in/(h·ft²·°F)",
    },
    "W/(m^2 K)": {
        1: "W/m2K|W/m²·K|W/m²K|W/m2-K|W/m^2K|W/m^2-K|W/m2.K|W/m2/K|W/m2C|"
        "W/m2 °C|W/m2oC|w/m2k|Wm-2K-1",
        1e3: "kW/m2K",
        KCAL / 3600: "kcal/m2h°C|kcal/hr-m2-C",
        BTU / 3600 / FOOT**2 / RANKINE: "Btu/hr-ft2-F|Btu/h ft² °F|BTU/hr.ft2.F",
    },
    "m^2 K/W": {
        1: "m2K/W|m²·K/W|m2-K/W|K.m2/W|Km2/W|m2°C/W|m2C/W",
        1e-4: "cm2K/W|°C-cm2/W",
        INCH**2: "°C·in²/W",
        3600 * FOOT**2 * RANKINE / BTU: "hr-ft2-F/Btu|h·ft²·°F/Btu",
    },
    "K/W": {1: "K/W|°C/W|C/W|oC/W|degC/W", 1e-3: "K/kW"},
    "J/(kg K)": {
        1: "J/kgK|J/kg-K|J/kg.K|J/kg/K|J/kg°C|J/KgK|j/kgk|Jkg-1K-1",
        1e3: "kJ/kgK|kJ/kg-K|KJ/KgK|kJ/kg C|kJ/kgC|J/gK|J/g°C",
        KCAL: "kcal/kg°C|cal/g-C|cal/gK",
        BTU / POUND / RANKINE: "Btu/lb-F|Btu/lbm-R|BTU/lb°F|Btu/lbF",
    },
    "kg/m^3": {
        1: "kg/m3|Kg/m³|kgm-3|g/L|kg/cu m",
        1e3: "g/cc|gm/cc|g/cm3|g/mL|g/ml|kg/L|t/m3",
        POUND / FOOT**3: "lb/ft3|pcf|lbm/ft³|lb/cu ft",
        POUND / GALLON: "lb/gal",
    },
    "Pa s": {
        1: "Pas|Pa.s|Pa-s|Pa·s|Pa*s|PaS|pa s|Pa-sec|Ns/m2|N-s/m2|N.s/m²|kg/ms|kg/m-s|kg/m/s",
        1e-3: "mPas|mPa.s|mPa-s|mPa·s|mpas|MPa.s|MPAS|cP|cp|CP|cps|cPs|centipoise",
        1e-6: "µPa·s|uPa s",
        0.1: "P|poise|Poise",
        POUND / FOOT / 3600: "lb/ft-hr|lbm/ft·h",
    },
    "m^2/s": {
        1e-6: "cSt|cst|CST|cs|centistokes|mm2/s|mm²/sec",
        1e-4: "St|stokes",
        FOOT**2: "ft2/s",
    },
    "kg/mol": {1e-3: "g/mol|kg/kmol|g/gmol|kg/kgmol|g/mole"},
    "ohm": {1: "ohm|Ohms|Ω", 1e3: "kohm|kΩ"},
    "": {0.01: "%|percent|per cent|pct", 1e-6: "ppm|PPM"},
}
TEMPERATURES = {
    300.0: "K|k|°K|degK|deg K|Kelvin|kelvins|oK|degrees Kelvin",
    26.85: "degC|°C|° C|ºC|℃|oC|C|c|Deg C|DEG C|deg. C|deg_C|degc|degrees C|Celsius|centigrade|"
    "degrees Celsius|°c|deg-C",
    80.33: "degF|°F|F|oF|Deg F|℉|Fahrenheit|degrees F",
    540.0: "°R|degR|R|rankine",
}


@pytest.mark.parametrize("target", FACTORS)
def test_everyday_units(target):
    wrong = {}
    for factor, spellings in FACTORS[target].items():
        for unit in spellings.split("|"):
            try:
                value = to_si(f"3 {unit}", target)
            except InputError as error:
                value = str(error)
            if value != pytest.approx(3 * factor, rel=1e-6, abs=0) or type(value) is not float:
                wrong[unit] = value
    assert wrong == {}


@pytest.mark.parametrize("number", TEMPERATURES)
def test_everyday_temperatures(number):
    step = 1 if number in (300, 26.85) else RANKINE
    for unit in TEMPERATURES[number].split("|"):
        assert to_si(f"{number} {unit}", "K") == pytest.approx(300, rel=1e-12), unit
        assert to_si(f"9 {unit}", "K", difference=True) == pytest.approx(9 * step), unit


@pytest.mark.parametrize(
    ("text", "inches"), [("1/2 in", 0.5), ('3/4"', 0.75), ("1 1/4 inch", 1.25)]
)
def test_fractions_of_an_inch(text, inches):
    assert to_si(text, "m") == pytest.approx(inches * INCH)


@pytest.mark.parametrize(
    ("text", "target", "words"),
    [
        ("1 cfm", "m", "wrong kind"),
        ("1 mil", "m^3", "wrong kind"),
        ("1 kWh", "W", "wrong kind"),
        ("1 W/mK", "W/(m^2 K)", "wrong kind"),
        ("1 W/m2K", "W/(m K)", "wrong kind"),
        ("1 cP", "m^2/s", "wrong kind"),
        ("1 mpa", "Pa", "MPa or mPa"),
        ("1 mw", "W", "MW or mW"),
        ("1 Nm3", "m^3", "reference state"),
        ("1 slpm", "m^3/s", "reference state"),
        ("1 % w/v", "", "wrong kind"),
        ("1 mol%", "", "wrong kind"),
    ],
)
def test_what_is_no_such_unit_is_refused(text, target, words):
    with pytest.raises(InputError, match=words):
        to_si(text, target)


@given(st.text("mkgsWKPaNnlC°23/-.( )%", max_size=9), st.sampled_from([*FACTORS, "K"]))
def test_any_unit_is_read_or_refused(unit, target):
    try:
        assert math.isfinite(to_si(f"1 {unit}", target))
    except InputError as error:
        assert str(error).endswith(".")


def test_a_column_does_not_drop_an_atmosphere():
    with pytest.raises(InputError, match="gauge"):
        conversion("barg", "Pa")
    assert conversion("barg", "Pa", gauge=True) == (1e5, ATM)
