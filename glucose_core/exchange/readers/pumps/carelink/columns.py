"""Where CareLink's columns are. Devices differ in them, so they are found by name, or by structure if translated."""

import re

from glucose_core.exchange.parsing.glucose import unit_named
from glucose_core.exchange.parsing.table import Header

# English, with Dutch and German as far as they are known.
NAMES = {
    "index": "index$",
    "date": "(date|datum)$",
    "time": "(time|tijd|zeit)$",
    "finger": r"(bgreading|bgmeting|bgwaarde|bzmesswert)\(",
    "finger_source": "bgsource",
    "calibration": r"sensorcalibrationbg\(",
    "sensor": r"sensorglu[ck]ose(waarde|wert)?\(",
    "rate": r"(basalrate|basalesnelheid)\(",
    "temp_amount": "tempbasalamount",
    "temp_type": "tempbasaltype",
    "temp_span": "tempbasalduration",
    "bolus_type": "bolustype?$",
    "selected": "bolusvolumeselected|gewahltesbolusvolumen",
    "delivered": "bolusvolumedelivered|afgegevenbolusvolume|abgegebenebolusmenge",
    "bolus_span": "(programmed)?bolusduration|bolusduur",
    "bolus_number": "bolusnumber",
    "source": "bolussource",
    "suspend": "suspend$",
    "grams": r"bwzcarbinput\(gram|bwz.*(koolh|kh).*\(gram",
    "exchanges": r"bwzcarbinput\(exch",
    "status": "bwzstatus",
    "marker": "eventmarker",
    "raw_type": "rawtype",
    "raw_values": "rawvalues",
}
# Every layout has these runs of columns, each around one that its unit or the word ISIG gives away.
_FROM_TEMP_SPAN = {"temp_amount": -2, "temp_type": -1, "temp_span": 0, "bolus_type": 1, "selected": 2, "delivered": 3}
_FROM_ISIG = {"status": -3, "marker": 1, "bolus_number": 2, "source": 10}
_FROM_ISIG_IN_LEGACY = {"raw_type": 2, "raw_values": 3}
COLUMNS_AFTER_ISIG_IN_LEGACY = 7
FEWEST_COLUMNS = 30
_DURATION = r".*\(\w\w?[:.]\w\w[:.]\w\w\)$"

Columns = dict[str, int | None]


def columns_of(header: Header) -> Columns | None:
    """None if this is not a CareLink header."""
    structure = _by_structure(header)
    if not structure and not header.has(NAMES["index"]):
        return None
    at = {name: header.position(pattern, structure.get(name)) for name, pattern in NAMES.items()}
    has_values = at["sensor"] is not None or at["delivered"] is not None
    return at if has_values and at["date"] is not None and at["time"] is not None else None


def _by_structure(header: Header) -> dict[str, int]:
    if len(header.names) < FEWEST_COLUMNS or header.has("bolusvolumedelivered"):
        return {}
    isig, span = header.find(".*isig"), header.find(_DURATION)
    glucose = [at for at, name in enumerate(header.names) if unit_named(name)]
    if isig is None or span is None or isig - 1 not in glucose or not 3 < glucose[0] < span < isig - 10:
        return {}
    target = next(at for at in glucose if at > span)  # the bolus calculator's upper target
    is_legacy = sum(map(bool, header.names[isig + 1 :])) <= COLUMNS_AFTER_ISIG_IN_LEGACY
    food = "grams" if re.search(r"\(g(r\w*)?\)", header.name(target + 4)) else "exchanges"
    return {
        **{"index": 0, "date": 1, "time": 2, "finger": glucose[0], "bolus_span": span + 4},
        **{"suspend": target - 3, food: target + 4, "calibration": isig - 2, "sensor": isig - 1},
        **{name: span + step for name, step in _FROM_TEMP_SPAN.items()},
        **{name: isig + step for name, step in (_FROM_ISIG_IN_LEGACY if is_legacy else _FROM_ISIG).items()},
        **({} if is_legacy else {"rate": span - 3, "finger_source": glucose[0] - 1}),
    }
