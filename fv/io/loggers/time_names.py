"""The names that loggers give to their clocks and counters."""

import re

CLOCK = re.compile(
    r"(?:(?:date|elapsed|scan|scan_sweep)[_/]?)?time(?:_?stamp)?(?:_(?:s|ms|min|h))?"
    r"|elapsed(?:_(?:s|ms|min|h))?|seconds|zeit|tempo|temps|hora|uhrzeit"
)
"""A column of this name is the time, whatever it holds."""

TIMELY = re.compile(
    r"(?i)time|zeit|elapsed|epoch|unix|clock|duration|tiempo|tempo\b|tijd|heure|czas|millis|micros"
    r"|时间|時間|時刻|^(?-i:t)$|^x_value$|^(?:sec(?:ond)?|minute|hour|day)s?$"
    r"|^(?-i:t)[ _/]+(?:[mu]?s|min|h)$"
)
"""A column with this in its name is a time if its numbers rise."""

DATE = re.compile(r"(?i)date|data|datum|fecha|日期|日付")
SCAN = re.compile(r"#|(?:scan|sweep|sample)(?:_?(?:number|no\.?|#))?|index")
"""A column of this name holds the numbers by which a case may name the scans."""

COUNTER = re.compile(
    r"(?i)(?:no|nr|n[°º]?|num(?:ber)?|rec(?:ord)?|reading|row|place|point|step|count(?:er)?|id|idx|i)"
    r"\.?(?:[ _]?(?:number|no\.?|#))?"
)


def names_a_clock(cell: str) -> bool:
    """Whether a cell is the heading of a time, a date or a counter."""
    name = re.split(r" ?[\[(,]", cell[:80])[0]
    return bool(TIMELY.search(name) or DATE.fullmatch(name) or SCAN.fullmatch(name.casefold()))
