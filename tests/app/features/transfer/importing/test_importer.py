"""Columns, warnings and replacing, in the state behind the import screen."""

import asyncio
from dataclasses import replace
from datetime import UTC

import pytest

from app.device.picked_file import PickedFile
from app.features.transfer.importing.state import Importer
from glucose_core import Entry
from glucose_core.exchange import read_file
from tests.app.people import at
from tests.glucose_core.exchange.files import CASES

pytestmark = pytest.mark.anyio

HEADER = "Aika;VS;Pika\n"
AMOUNTS = "Source\tnr\tUnixTime\tTZ\tValue\tLabel\n0\t1\t1710403200\t0\t4\tPen\n0\t2\t1710403260\t0\t30\tWalk\n"


def diary(day, header=HEADER):
    return PickedFile("diary.csv", f"{header}2024-03-{day} 08:00;1,24;4\n".encode())


async def opened(session, file):
    importer = Importer(session)
    await importer.open(file)
    return importer


async def explain(importer):
    importer.columns.choose_role(1, "fingerstick")
    importer.columns.choose_unit(1, "gl")
    importer.columns.choose_role(2, "bolus")
    await importer.use_columns()


async def answering(session, action, agreed):
    """Runs `action`, answers the question that it asks, and returns that question."""
    running = asyncio.ensure_future(action())
    while not session.prompts.question:
        assert not running.done()
        await asyncio.sleep(0)
    question = session.prompts.question
    session.prompts.answer(agreed)
    await running
    return question


def stored(session):
    return sorted((entry.kind, entry.value) for entry in session.book.entries())


async def test_the_columns_of_an_unknown_table_are_asked_once_and_remembered(session):
    importer = await opened(session, diary(14))
    await importer.use_columns()
    assert "glucose, insulin or carbs" in importer.columns.error
    await explain(importer)
    await importer.confirm()
    assert stored(session) == [("bolus", 4), ("fingerstick", 124)]

    importer = await opened(session, diary(15))
    assert (importer.columns, importer.contents.preview.new, importer.contents.used_remembered) == (None, 2, True)
    await importer.ask_again()
    assert importer.columns.meanings == ("datetime", "skip", "skip")


async def test_columns_that_were_never_imported_are_not_remembered(session):
    await explain(await opened(session, diary(14)))
    assert (await opened(session, diary(15))).columns


async def test_the_columns_of_a_table_without_a_header_are_offered_again_and_not_assumed(session):
    importer = await opened(session, diary(14, header=""))
    await explain(importer)
    await importer.confirm()
    importer = await opened(session, diary(15, header=""))
    assert (importer.contents, importer.columns.meanings) == (None, ("datetime", "fingerstick:gl", "bolus"))


async def test_guessed_columns_can_be_changed_from_the_preview_or_left_as_they_are(session):
    importer = await opened(session, diary(14, "Timestamp;Glucose (g/L);Bolus\n"))
    [table] = importer.contents.tables
    importer.change_columns(table.layout)
    importer.close_columns()
    assert importer.contents.kinds == {"Sensor readings": 1, "Boluses": 1}
    importer.change_columns(table.layout)
    importer.columns.choose_role(1, "fingerstick")
    await importer.use_columns()
    assert [entry.value for entry in importer.contents.entries if entry.kind == "fingerstick"] == [124]


async def test_a_second_tap_on_one_label_does_not_answer_the_next_and_labels_are_remembered(session):
    file = PickedFile("amounts.tsv", AMOUNTS.encode())
    importer = await opened(session, file)
    pen = importer.question
    for _ in range(2):
        await importer.answer("bolus", pen)
    assert importer.question.subject == "walk"
    await importer.answer("skip")
    await importer.confirm()
    assert stored(session) == [("bolus", 4)]
    assert (await opened(session, file)).contents.used_remembered


async def test_a_result_that_is_hard_to_believe_needs_a_yes(session):
    rows = "".join(f"2024-03-14 0{hour}:00,1.24\n" for hour in range(4))
    importer = await opened(session, PickedFile("diary.csv", f"Timestamp,Glucose (mmol/L)\n{rows}".encode()))
    question = await answering(session, importer.confirm, agreed=False)
    assert ("Nearly all readings are low" in question.text, stored(session)) == (True, [])
    await answering(session, importer.confirm, agreed=True)
    assert len(stored(session)) == 4


def import_with_basal_as_boluses(session, clock, label):
    """Returns the file, and its entries as they should be."""
    path = CASES / "carelink_780g_auto_basal_rows.csv"
    clock.now = clock().replace(year=2026)
    right = read_file(path).entries
    misread = [replace(it, kind="bolus", value=it.value / 12, minutes=None) if it.minutes else it for it in right]
    session.book.import_entries(misread, label, clock().astimezone(UTC), local_times=True)
    return PickedFile(path.name, path), right


async def test_a_misread_import_is_replaced_and_never_added_to(session, clock):
    file, right = import_with_basal_as_boluses(session, clock, "Medtronic CareLink")
    importer = await opened(session, file)
    assert (len(importer.contents.replaces), importer.contents.may_be_other_data) == (1, False)
    await importer.keep_both()
    await importer.confirm()
    assert stored(session) == sorted((entry.kind, entry.value) for entry in right)
    again = (await opened(session, file)).contents
    assert (again.replaces, again.preview.new) == ((), 0)


async def test_a_spreadsheet_at_the_same_times_is_kept_if_the_person_says_that_it_is_other_data(session, clock):
    file, right = import_with_basal_as_boluses(session, clock, "Spreadsheet")
    importer = await opened(session, file)
    await answering(session, importer.keep_both, agreed=True)
    await importer.confirm()
    assert len(stored(session)) == len(right) + 5


async def test_another_devices_import_is_never_offered_for_replacing(session, clock):
    file, _ = import_with_basal_as_boluses(session, clock, "Tandem")
    assert (await opened(session, file)).contents.replaces == ()


LUNCH = PickedFile("pump.csv", b"Date,Time,Bolus,Carbs\n2026-06-10,09:00,,15\n2026-06-10,11:02,6,30\n")


@pytest.mark.parametrize(("count_once", "boluses"), [(True, 1), (False, 2)])
async def test_the_person_says_whether_a_dose_that_was_typed_late_is_the_file_s(session, count_once, boluses):
    await session.add([Entry(at(-45), "bolus", 6), Entry(at(-45), "carbs", 30), Entry(at(-165), "carbs", 15)])
    importer = await opened(session, LUNCH)
    assert [near.typed.value for near in importer.contents.preview.near_matches] == [6, 30]
    importer.count_once = count_once
    await importer.confirm()
    assert stored(session) == [*[("bolus", 6)] * boluses, ("carbs", 15), ("carbs", 15), *[("carbs", 30)] * boluses]
