"""What can be seen of the screens in the tree of controls."""

import re

import pytest

from app.features.plot.state import PlotState
from app.shared.widgets.layout import plain
from glucose_core import i18n
from glucose_core.units import Unit
from tests.phone.shell import until

pytestmark = pytest.mark.anyio


def chart_texts(shell):
    return [shape for canvas in shell.controls("Canvas") for shape in canvas.get("shapes", []) if "value" in shape]


async def plot(handset, text_scale=1):
    shell = await handset.signed_in([120] * 300)
    shell.show_tab("Plot")
    (detector,) = await until(lambda: shell.controls("GestureDetector"))
    for box in shell.controls("Container"):
        if box.get("on_size_change"):  # the chart's own box, or the probe of the text size
            shell.event(box["_i"], "size_change", {"w": 340, "h": 14 * text_scale})
    await until(lambda: chart_texts(shell))
    return shell, detector["_i"]


async def test_a_pinch_zooms_the_plot(handset):
    shell, detector = await plot(handset)
    await shell.see("145 readings")
    at = {"x": 100, "y": 100}
    fingers = {"lfp": at, "gfp": at, "pc": 2}
    shell.event(detector, "scale_start", fingers)
    for scale in (1.2, 1.6, 2):
        shell.event(detector, "scale_update", fingers | {"fpd": at, "hs": scale, "vs": scale, "s": scale, "rot": 0})
    await shell.see(r"\b8[45] readings")  # half of the 14 hours that were shown


async def test_chart_text_follows_the_systems_size(handset):
    shell, _ = await plot(handset, text_scale=2)
    await until(lambda: {text["style"]["size"] for text in chart_texts(shell)} == {22})


async def test_no_line_can_break_inside_a_unit_and_screen_readers_get_the_plain_text(handset):
    shell = await handset.signed_in([65], unit=Unit.MMOL)
    await shell.see(re.escape("was below 3.9 mmol/L."))
    assert not [text for text in shell.controls("Text") if "mmol/L" in text.get("value", "")]
    assert plain("29 % in range").value == "29\N{NO-BREAK SPACE}% in range"


async def test_a_message_has_room_of_its_own_between_the_content_and_the_footer_and_stays_on_its_tab(handset):
    shell = await handset.signed_in([65])
    await shell.tap("Snooze")
    await shell.see(r"(?s)Insulin on board.*Snoozed for 15 min.*Add entry")
    floating = [child for stack in shell.controls("Stack") for child in stack.get("controls", [])[1:]]
    assert "Snoozed" not in str(floating)
    shell.show_tab("Help")
    await shell.see("Step by step")
    assert "Snoozed" not in shell.words()


async def test_scheduled_notifications_are_worded_anew_when_the_language_changes(handset, monkeypatch):
    shell = await handset.signed_in([65])
    await until(lambda: handset.system.due("Check your glucose"))

    class Shouting:
        gettext = staticmethod(lambda message: message.upper() if message == "Check your glucose" else message)
        pgettext = staticmethod(lambda context, message: message)
        ngettext = staticmethod(lambda one, many, count: many)

    english = i18n._catalogue
    monkeypatch.setattr(i18n, "_catalogue", lambda code: Shouting if code == "de" else english(code))
    shell.event(shell.page["_i"], "locale_change", {"locales": [{"language_code": "de"}]})
    await until(lambda: len(handset.system.due("CHECK YOUR GLUCOSE")) == 4)


async def test_a_drag_that_is_faster_than_the_redraws_does_not_queue_one_for_each_event(handset, monkeypatch):
    shell, detector = await plot(handset)
    moves, drag = [], PlotState.drag
    monkeypatch.setattr(PlotState, "drag", lambda plot, edges, *rest: (moves.append(edges), drag(plot, edges, *rest)))
    monkeypatch.setattr("app.shared.widgets.gestures.GATHER_S", 2)  # time enough on any machine
    for x in range(100, 200):
        finger = {name: {"x": x, "y": 100} for name in ("lfp", "gfp", "fpd")}
        finger |= {"pc": 1, "hs": 1, "vs": 1, "s": 1, "rot": 0}
        shell.event(detector, "scale_start" if x == 100 else "scale_update", finger)
    await shell.see_no("to now")
    ((first, last),) = moves
    assert (first, last - first) == (pytest.approx(-99 / 304, abs=0.01), pytest.approx(1))
