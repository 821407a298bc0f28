"""What the columns of a person's own spreadsheet hold, by their names."""

import re
from typing import NamedTuple

from glucose_core.exchange.collecting.doses import LONG_BRANDS, RAPID_BRANDS, kind_named
from glucose_core.exchange.parsing.numbers import unit_named
from glucose_core.exchange.parsing.table import Header

# The first role that a name matches is its role. Names are plain: lower case and without accents.
ROLES = {
    "": (
        r"target|goal|ziel|\bratio|factor|faktor|sensitiv|on board|a1c|keton|average|daily|forecast|predict|"
        r"pressure|weight|(?<!mg)%|percent|duration|in range|birth|zone|resting|"
        r"\b(isf|icr|iob|cob|avg|mean|tdd|day total|type|site|name|brand|trend|arrow|change|serial|device)\b"
    ),
    "note": r"^(notes?|comments?|remarks?|notiz(en)?|bemerkung(en)?|kommentar|notas?|not(lar)?|opmerking(en)?)$",
    "unit": r"^(glucose |bg )?(units?|einheit)$",
    "stamp": r"date ?(/|&|and|-)? ?time|time ?stamp|zeitstempel|zeitpunkt|datum.*zeit|fecha.*hora|^when$",
    "date": r"^(date|datum|fecha|data|dato|tarih|jour)\b|\bdate$",
    "day": r"^(day|tag|dag|gun)$",
    "time": r"^(time|(uhr)?zeit|hora|heure|ora|tijd|tid|saat|clock|hour)\b|\btime$",
    "basal_rate": r"(basal|pump).*(rate|/ ?h|per hour)|\b(u|ie|iu|e|units?) ?/ ?h",
    "basal_dose": rf"{LONG_BRANDS}|long.?acting|^long\b|langzeit|depot|ba[sz]al.*(dose|inject|shot|pen\b)|\blent[ae]\b",
    "basal": r"ba[sz]al",
    "bolus": rf"{RAPID_BRANDS}|bol(us|o)|rapid|fast.?acting|short.?acting|correction|korrektur|meal insulin",
    "insulin": r"insulin|^dose\b",
    "exchanges": r"^(be|ke|khe|cp)$|\((be|ke|khe)\)|exchange|serving|portion|broteinheit",
    "carbs": r"carb|\b(cho|kh|hc)\b|kohlenh|koolh|kulhyd|kolhyd|glucides|karbonhidrat|^(food|meal) \(g",
    "fingerstick": r"finger|meter|\bstrip|smbg|capillar",
    "cgm": r"glu[ck]o|gl[yi]c|gluce|sugar|zucker|suiker|s[ou][ck]ker|[sþ]eker|\b(bgl?|b[sz]|sgv?|cgm)\b|^reading",
    "steps": r"^(steps|schritte|step count)\b",
    "heart_rate": r"heart|^(hr|bpm|pulse?)\b",
}
FACTS = ("cgm", "fingerstick", "basal", "basal_rate", "basal_dose", "bolus", "insulin", "carbs")
LONGEST_NAME = 60  # longer text is a title or a note
_TOTAL = re.compile(r"total|gesamt|\bsum")
_SENSOR = re.compile(r"\b(cgm|sgv?|sensor)")
_BLOOD = re.compile(r"\b(bgl?|bz)\b|blood|blut")
_PATTERNS = {role: re.compile(pattern) for role, pattern in ROLES.items()}


class Column(NamedTuple):
    at: int
    role: str
    title: str


def columns_of(header: Header) -> list[Column]:
    columns = [Column(at, _role(title), title) for at, title in enumerate(header.titles) if title]
    parts = {column.role for column in columns if not _TOTAL.search(column.title)}
    has_sensor = any(column.role == "cgm" and _SENSOR.search(column.title) for column in columns)

    def settled(column: Column) -> Column:
        if _TOTAL.search(column.title) and (column.role in parts or (column.role == "insulin" and "bolus" in parts)):
            return column._replace(role="")  # it would count the other columns again
        if column.role == "cgm" and has_sensor and _BLOOD.search(column.title):
            return column._replace(role="fingerstick")
        return column

    return list(map(settled, columns))


def _role(title: str) -> str:
    if len(title) > LONGEST_NAME or '":' in title or not title.islower():  # prose, JSON or no word
        return ""
    if re.fullmatch(r"insulin ?(type|name|brand)|type of insulin|type", title):
        return "insulin_type"
    role = next((role for role, pattern in _PATTERNS.items() if pattern.search(title)), None)
    if role == "insulin":
        return kind_named(title) or role
    return role if role is not None else "cgm" if unit_named(title) else ""


def is_header(header: Header) -> bool:
    roles = {column.role for column in columns_of(header)}
    return bool(roles & {"stamp", "date", "day", "time"}) and bool(roles.intersection(FACTS))
