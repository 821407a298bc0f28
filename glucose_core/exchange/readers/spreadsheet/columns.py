"""What the columns of a spreadsheet hold, guessed from their names."""

# not translated: nothing here reaches the screen

import re
from collections.abc import Sequence
from typing import NamedTuple

from glucose_core.exchange.collecting.doses import LONG_BRANDS, RAPID_BRANDS, kind_named
from glucose_core.exchange.parsing.glucose import unit_named
from glucose_core.exchange.parsing.table import Header

# The first role that a name matches is its role. Names are in lower case and without accents.
# Beside those of `exchange.roles`, there are `day` (perhaps a weekday), `basal` (rate or dose), `exchanges`
# and `unclear` (insulin or food).
NAMES = {
    "insulin_type": r"^(insulin ?(type|name|brand)|type of insulin|type)$",
    "source": (
        r"^((data|glucose|bg|reading|record|entry|measurement|sample|test) )?(source|type|method)$|"
        r"^(device|origin|quelle|herkunft|is sensor|sensor\?)$"
    ),
    "trend": r"^(glucose )?(trend|arrow|direction|trend arrow|trendpfeil|tendance|tendencia)$",
    "": (
        r"target|goal|ziel|cible|objecti|\bratio|factor|faktor|sensitiv|on board|a1c|keton|average|daily|forecast|"
        r"predict|pressure|weight|(?<!mg)%|percent|duration|in range|birth|zone|resting|remaining|reservoir|"
        r"\b(ie|e|u|ui) ?(/|pro|per) ?(be|ke|khe|cp)\b|(per|/|pro|pour) ?100|tablet|of which|davon|\bprim(e|ing)|"
        r"\b(isf|icr|iob|cob|avg|mean|tdd|day total|type|site|name|brand|trend|arrow|change|serial|device|id|"
        r"active|aktiv\w*|minimum|max(imum)?|limit|delta)\b|^min\b"
    ),
    "note": r"^(notes?|comments?|remarks?|notiz(en)?|bemerkung(en)?|kommentar|notas?|not(lar)?|opmerking(en)?)$",
    "unit": r"^(glucose |bg )?(units?|einheit|unite)$",
    "datetime": (
        r"date ?(/|&|and|et|-)? ?(time|heure)|time ?stamp|zeitstempel|zeitpunkt|datum.*(zeit|tijd)|fecha.*hora|^when$"
    ),
    "date": r"^(date|datum|fecha|data|dato|tarih|jour)\b|\bdate$",
    "day": r"^(day|tag|dag|gun)$",
    "time": r"^(time|(uhr)?zeit|hora|heure|ora|tijd|tid|saat|clock|hour)\b|\btime$",
    "basal_rate": r"(basal|pump).*(rate|/ ?h|per hour)|\b(u|ie|iu|ui|e|units?) ?/ ?h",
    "basal_dose": rf"{LONG_BRANDS}|long.?acting|^long\b|langzeit|depot|ba[sz]al.*(dose|inject|shot|pen\b)|\blent[ae]\b",
    "basal": r"ba[sz]al",
    "bolus": (
        rf"{RAPID_BRANDS}|bol(us|o)|rapid|fast.?acting|short.?acting|correction|korrektur|meal insulin|"
        r"insulin for (carb|food|meal)"
    ),
    "insulin": r"insulin|^dose\b",
    "exchanges": (
        r"(^|[(\[/] ?|\b(in|en|kh|kohlenhydrate|carbs?) )(be|ke|khe|cps?)[)\]]?$|\((be|ke|khe|(x ?)?1[025] ?g)\)|"
        r"exchange|serving|portion|porzion|porsiyon|\bracion|(brot|kohlenhydrat)einheit|carb (units|choices)"
    ),
    "carbs": r"carb|\b(cho|kh|hc)\b|kohlenh|koolh|kulhyd|kolhyd|glucides|karbonhidrat|^(food|meal) ?[(\[]g",
    "fingerstick": r"finger|meter|\bstrip|smbg|\bbgm\b|capill?a|kapillar|lecteur|dextro\b|messgerat|blutig|vingerprik",
    "cgm": (
        r"glu[ck]o|gl[yi]c|gluce|sugar|zucker|suiker|s[ou][ck]ker|[sþ]eker|\b(bgl?|b[sz]|sgv?|cgm)\b|"
        r"^reading|^sensor (reading|value)"
    ),
    "steps": r"^(steps|schritte|step count)\b",
    "heart_rate": r"heart|^(hr|bpm|pulse?)\b",
}
TIMES = ("datetime", "date", "day", "time")
INSULINS = ("basal", "basal_rate", "basal_dose", "bolus", "insulin")
FACTS = ("cgm", "fingerstick", *INSULINS, "carbs")
LONGEST_NAME = 60  # longer text is a title or a note
SENSOR = re.compile(r"\b(cgm|sgv?|egv|sensor|capteur)")
_PATTERNS = {role: re.compile(pattern) for role, pattern in NAMES.items()}
_BLOOD = re.compile(r"\b(bgl?|bz)\b|blood|blut")
_GRAMS = re.compile(r"[(\[ ](g|gr|gram\w*)[)\]]?$")
_ADVISED = re.compile(
    r"suggest|recomm?[ae]nd|advi[sc]|propos|needed|required|vorschlag|vorgeschl|empf[eo]hl|conseill|sugg?er|"
    r"consigli|aconsej|voorgest|aanbevol"
)
_NOT_GIVEN = re.compile(
    r"calcul|\bcalc\b|berechn|estimat|wizard|plann?ed|geplant|program|request|expected|selected|prescri|prevu|"
    r"th?eori|missed|\bsoll"
)
_GIVEN = re.compile(r"given|taken|actual|deliver|inject[eé]|administ|gespritzt|abgegeben|\breel|\breal|eaten|inyect")
# "Fast-acting" and "correction" are said of food too.
_NAMES_INSULIN = re.compile(rf"{RAPID_BRANDS}|{LONG_BRANDS}|insulin|bol(us|o)|ba[sz]al|dos[ei]|\b(u|ie|iu|ui|units?)\b")
_FAST_FOOD = re.compile(
    r"(fast|rapid|short|long)(.?acting)? (carb|cho\b|sugar|glucose)|(sucre|glucide|azucar|hidrato|hc)\w* rapid|"
    r"(correction|korrektur).?(carbs|kh\b|kohlenh)"
)
_MAY_BE_FOOD = re.compile(
    rf"{NAMES['carbs']}|hypo|hipo|\blows?\b|unterzuck|snack|juice|sucre|dextro|{NAMES['exchanges']}"
)
_SUGAR = re.compile(r"(total |added )?(sugars?|zucker)")
_NET = re.compile(r"\bnet(to|s|os|ti)?\b|^netto")
_TOTAL = re.compile(r"total|gesamt|\bsum")
# These parts come on top of a column that is just called "Bolus" or "Carbs". With the others, that is their sum.
EXTRA_PARTS = r"corr|korr|extend|square|verzog|prolong|snack|hypo|\blow|treat|extra|rescue|\b[2-9]\b"
_PARTS = re.compile(
    rf"{EXTRA_PARTS}|{RAPID_BRANDS}|{LONG_BRANDS}|\b1\b|meal|food|essen|mahlzeit|repas|comida|carbs? (?=bolus|insulin)|"
    r"normal|immediate|breakfast|lunch|dinner|supper|morning|noon|evening|night|bed|\b[ap]m\b|"
    r"fruh|morgen|mittag|abend|matin|midi|soir"
)


class Column(NamedTuple):
    at: int
    role: str  # empty if the column is not read
    title: str
    unit: str = ""  # as in a meaning
    is_chosen: bool = False  # by the person

    @property
    def part(self) -> str:
        """Which part of a sum the column holds, such as a correction. Empty if its name does not say."""
        return f"#{self.at}" if self.is_chosen else " ".join(match[0] for match in _PARTS.finditer(self.title))


def guessed_columns(header: Header) -> list[Column]:
    columns = [Column(at, _role(title), title) for at, title in enumerate(header.titles)]
    has_sensor = any(column.role == "cgm" and SENSOR.search(column.title) for column in columns)

    def settled(column: Column) -> Column:
        if column.role == "cgm" and has_sensor and _BLOOD.search(column.title):
            return column._replace(role="fingerstick")
        if column.role == "cgm" and _is_a_nutrient(column, columns):
            return column._replace(role="")
        return column._replace(role="") if _is_outranked(column, columns) else column

    return [settled(column) if column.role in FACTS else column for column in columns]


def _is_a_nutrient(column: Column, columns: Sequence[Column]) -> bool:
    """Whether "Sugar" is part of the food: it follows the carbs, and is plural or not the only glucose column."""
    if not (column.at and _SUGAR.fullmatch(column.title) and columns[column.at - 1].role == "carbs"):
        return False
    return column.title.endswith("s") or sum(other.role == "cgm" for other in columns) > 1


def _is_outranked(column: Column, columns: Sequence[Column]) -> bool:
    """Whether another column holds the same amount, or a truer one, so that both would count it twice."""
    others = [other for other in columns if other.role == column.role and other is not column]
    if _NET.search(column.title):
        return any(not _NET.search(other.title) for other in others)
    others = [other for other in others if not _NET.search(other.title)]
    parts = [other for other in others if not _TOTAL.search(other.title)]
    if _TOTAL.search(column.title):  # it may be the day's, so the parts are surer, if they are all there
        has_bolus = column.role == "insulin" and any(other.role == "bolus" for other in columns)
        return has_bolus or not all(map(is_extra, parts))
    if len(parts) < len(others) and all(map(is_extra, [column, *parts])):
        return True
    if column.role in ("cgm", "fingerstick") or _GIVEN.search(column.title):
        return False
    # A correction comes on top of "Bolus given", unless it stands beside a meal's part as the other half of a plan.
    is_on_top = is_extra(column) and all(is_extra(other) or not other.part for other in parts)
    return any(
        _GIVEN.search(other.title) and (other.part == column.part or not (other.part or is_on_top)) for other in parts
    )


def is_extra(column: Column) -> bool:
    return re.search(EXTRA_PARTS, column.part) is not None


def _role(title: str) -> str:
    if len(title) > LONGEST_NAME or '":' in title or not title.islower():  # prose, JSON or no word
        return ""
    in_grams = _GRAMS.search(title)  # then "correction" and "sugar" are food
    roles = (role for role, pattern in _PATTERNS.items() if pattern.search(title))
    role = next((role for role in roles if not (in_grams and role in (*INSULINS, "cgm", "fingerstick"))), None)
    if role in (*INSULINS, "carbs") and _ADVISED.search(title):
        return ""
    if role in INSULINS and _NOT_GIVEN.search(title) and not _GIVEN.search(title) and role != "basal_rate":
        return ""
    if role in INSULINS and not _NAMES_INSULIN.search(title):
        if _FAST_FOOD.search(title):
            return "carbs"
        if _MAY_BE_FOOD.search(title):
            return "unclear"
    if role == "insulin":
        return kind_named(title) or role
    return role if role is not None else "cgm" if unit_named(title) else ""


def is_header(header: Header) -> bool:
    roles = {_role(title) for title in header.titles}
    return bool(roles.intersection(TIMES)) and bool(roles.intersection(FACTS))


def names_a_time(header: Header) -> bool:
    """Whether a cell is the title of a time column, and not a remark such as "lunch time"."""
    return any(_role(title) == "datetime" or (_role(title) in TIMES and " " not in title) for title in header.titles)
