"""Splits the heading of a log's column into its name and its unit."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from fv.io import units
from fv.io.header import Heading
from fv.io.numbers import to_half_width
from fv.io.table import HEADING, LONGEST_HEADING
from fv.io.unit_names import canonical_unit, is_unit, stated_unit, temperature_unit

NUMBERED = re.compile(r"(?i)(?:ch(?:an(?:nel)?)?\.?[ _]?)?(\d+)(?: ?<(.*)>)?")
THERMOMETER = re.compile(r"(?i)(?<![a-z])temp(?!o)|thermo|^t[cw]?(?:[\d_ ]|in$|out$|$)")
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)")
_SERIAL = re.compile(r"(?i)s/n|serial|^sn\b|:.*\d|\d{4}|^#?\d+$|gmt|utc")
_LETTERS = {"temp(?:erature)?": "CFK", "volt(?:age)?": "V", "current": "A", "power": "W"}


@dataclass(frozen=True)
class Title:
    """A column's name and unit. Its `key` is unique, but a case may also use a label or alias."""

    key: str
    unit: str = ""
    label: str = ""
    implied: bool = False  # Whether the unit is only inferred, as from the name temp_C.
    stem: str = ""  # The heading up to its unit.
    aliases: tuple[str, ...] = ()
    details: tuple[str, ...] = field(default=(), repr=False)


def _unit_in_brackets(text: str) -> re.Match[str] | None:
    """Find a unit in brackets: a temperature, or else the last. In "T (in)" there is none."""
    groups = [(group, group[group.lastindex or 0].strip()) for group in _BRACKETS.finditer(text)]
    known = [
        (bool(temperature_unit(content)), group.start(), group)
        for group, content in groups
        if is_unit(content) and not (content == "in" and THERMOMETER.search(text))
    ]
    return max(known, key=lambda entry: entry[:2])[2] if known else None


def _unit_after_name(name: str) -> tuple[str, str]:
    """Return the stem and the unit of "Temp, °C", "p / kPa", "T in °C", "T°C" or "flow_lpm"."""
    for part in re.finditer(r"(?:, ?| ?/ ?| in |[ _])|(?=[°º˚℃℉])|(?<=.)(?=[dD]eg)", name):
        stem, unit = name[: part.start()], name[part.end() :]
        plain = part[0].strip() in ("", "_")
        unit = unit if is_unit(unit) else unit.replace("_", "/")
        # Alone, a letter or a word such as "in" or "min" is more often part of the name.
        doubtful = re.fullmatch(r"(?i)[a-z]\d?|in|min|o[a-z]|rh|ft|h[a-z]|c[a-z]|[a-z]l", unit)
        # As in "T 100 mm".
        is_position = THERMOMETER.search(stem) and re.search(r"(?:^|[ mc])m$", unit)
        if is_unit(unit) and not is_position and not (doubtful and (plain or part[0] == "/")):
            return stem, unit
    for word, letters in _LETTERS.items():
        lettered = re.fullmatch(rf"(?i)(.*{word}.*)[ _][{letters}]|(.*{word}\d*)[{letters}]", name)
        if lettered and (lettered[1] or name[-1].isupper()):
            return lettered[1] or lettered[2], name[-1].upper()
    return name, ""


def _is_other_unit(content: str) -> bool:
    """Return whether brackets hold an unusual unit, rather than a remark."""
    if _SERIAL.search(content) or content == "in":
        return False
    return bool(re.search(r"[/°%^²³:]|^-$", content)) or units.is_known(content)


def _title(heading: Heading) -> Title:
    text = " ".join(to_half_width(heading.text[:LONGEST_HEADING]).split())
    whole = HEADING.fullmatch(text)
    key, label, implied = text, heading.label, False
    stem, unit = text, stated_unit(heading.unit)
    if group := _unit_in_brackets(text):
        stem, after = text[: group.start()].strip(), text[group.end() :].strip(" -:")
        key = stem if stem and (whole or NUMBERED.fullmatch(stem)) else text
        unit, label = unit or group[group.lastindex or 0], label or after * (key == stem)
    else:
        remark = (whole[2] or whole[3] or "").strip() if whole else ""
        key = whole[1] if whole and not re.fullmatch(r"[\d,]{1,3}", remark) else text
        stem, written = _unit_after_name(key)
        if written and key[len(stem) :].startswith(","):
            key = stem
        elif remark and not (unit or written) and _is_other_unit(remark):
            written = remark
        else:
            implied = not unit and bool(written)
        unit = unit or written
    shared = None if unit else _unit_in_brackets(heading.group[:LONGEST_HEADING])
    if shared and (degrees := temperature_unit(shared[shared.lastindex or 0].strip())):
        unit, implied = degrees, True
    tags = re.findall(r"(?:LBL|SEN S/N): ?([^,()]+)", text)[::-1]
    label = label or (tags[0] if tags and "LBL" in text else "")
    aliases = [text, stem, whole[1] if whole else text]
    if numbered := NUMBERED.fullmatch(key):
        key, label = numbered[1], numbered[2] or label
    elif number := re.match(r"(?i)ch(?:annel)?[ :]+(\d+)\b", key):
        aliases.append(number[1])
    details = (*(f"{key} {detail}" for detail in (*heading.details, label, *tags)), text)
    return Title(key, canonical_unit(unit), label, implied, stem, tuple(aliases), details)


def _made_unique(namesakes: dict[int, Title]) -> dict[int, Title]:
    """Give columns of one name different keys, by a detail that differs or by their positions."""
    choices = zip(*(title.details for title in namesakes.values()), strict=False)
    keys = next(
        (keys for keys in choices if len({key.casefold() for key in keys}) == len(keys)),
        [f"{title.key} col{index + 1}" for index, title in namesakes.items()],
    )
    return {
        index: replace(title, key=key.strip(), aliases=(*title.aliases, title.key))
        for (index, title), key in zip(namesakes.items(), keys, strict=True)
    }


def _without_probe_letters(found: list[Title]) -> list[Title]:
    """Do not take the C of "Temp C" for a unit if there is also a "Temp A" or "Temp B"."""
    stems = {t.key[:-1] for t in found if re.search(r"[ _][ABDE]$", t.key) and not t.unit}
    return [replace(t, unit="") if t.implied and t.key[:-1] in stems else t for t in found]


def titles(headings: Sequence[Heading]) -> list[Title]:
    """Return the title of each column. One with no heading is named by its position, as col3."""
    found = _without_probe_letters(
        [_title(replace(h, text=h.text or f"col{n}")) for n, h in enumerate(headings, 1)]
    )
    for _ in range(3):  # A new key may be that of another column.
        counts = Counter(title.key.casefold() for title in found)
        groups: dict[str, dict[int, Title]] = {}
        for index, title in enumerate(found):
            if counts[title.key.casefold()] > 1:
                groups.setdefault(title.key.casefold(), {})[index] = title
        for group in groups.values():
            for index, title in _made_unique(group).items():
                found[index] = replace(title, details=())
    return found
