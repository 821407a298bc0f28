"""The state behind the import, export and backup screens."""

from datetime import UTC, date, datetime, timedelta

import pytest

from app.device.picked_file import PickedFile
from app.features.sign_in.forms import AccountForm
from app.features.transfer.backups.state import BackupForm, Restorer
from app.features.transfer.exporting.state import Exporter
from app.features.transfer.importing.state import Importer
from app.shared.fields import InputError
from app.shell.app_state import AppState
from glucose_core import Accounts, Entry
from glucose_core.store.errors import BackupError
from tests.glucose_core.exchange.files import CASES, read

pytestmark = pytest.mark.anyio

CLARITY = PickedFile("export.csv", CASES / "dexcom_g6_low_high_events.csv")
SECRET = "sealed with this"


async def imported(session, file):
    importer = Importer(session)
    await importer.open(file)
    await importer.confirm()
    return importer


def log_of(*readings):
    rows = "".join(f"{time.isoformat()},cgm,{value},\n" for time, value in readings)
    return PickedFile("log.csv", f"time,kind,value,minutes\n{rows}".encode())


async def test_questions_come_one_by_one_and_then_the_preview(session):
    importer = Importer(session)
    await importer.open(
        PickedFile("diary.csv", b"Date,Time,Glucose,Insulin\n03/04/2024,08:00,22,4\n03/04/2024,22:00,,20\n")
    )
    for topic, choice in (("unit", "mmol"), ("dates", "day-first")):
        assert (importer.question.topic, importer.contents) == (topic, None)
        await importer.answer(choice)
    await importer.answer_by_size()
    assert importer.long_acting_from.error
    importer.long_acting_from.text = "15"
    await importer.answer_by_size()
    assert importer.contents.kinds == {"Sensor readings": 1, "Boluses": 1, "Long-acting doses": 1}
    assert not session.book.entries()


async def test_a_deleted_entry_does_not_return_with_the_same_file_even_after_travel(session, zone):
    await imported(session, CLARITY)
    await session.delete([session.book.entries()[0].id], "Deleted")
    zone("EST5")
    importer = Importer(session)
    await importer.open(CLARITY)
    preview = importer.contents.preview
    assert (preview.new, preview.known, preview.deleted) == (0, 17, 1)


async def test_the_message_after_an_import_undoes_it(session):
    await imported(session, CLARITY)
    assert len(session.book.entries()) == 18
    await session.prompts.undo()
    assert not session.book.entries()


async def test_entries_in_the_future_are_left_out_and_named(session, clock):
    importer = Importer(session)
    await importer.open(log_of((clock(), 100), (clock() + timedelta(hours=3), 110)))
    assert importer.contents.preview.new == 1
    assert "in the future" in importer.contents.skipped[0]


async def test_an_import_up_to_now_gives_a_forecast(session, clock):
    await imported(session, log_of(*((clock() - timedelta(minutes=5 * at), 120) for at in range(12))))
    assert session.forecast.at(5).mgdl == pytest.approx(120, abs=10)


async def test_cancelling_an_import_stores_nothing_and_keeps_the_preview(session, monkeypatch):
    importer = Importer(session)
    await importer.open(CLARITY)
    run = session.prompts.run
    monkeypatch.setattr(session.prompts, "run", lambda work, progress: progress.cancelled.set() or run(work, progress))
    await importer.confirm()
    assert (session.book.entries(), session.book.imports()) == ([], [])
    assert importer.contents.preview.new == 18


async def test_an_export_holds_whole_local_days(session):
    times = [datetime(2025, 1, 9, 23, tzinfo=UTC) + timedelta(minutes=at) for at in (-1, 0, 24 * 60 - 1, 24 * 60)]
    await session.add([Entry(time, "cgm", 100) for time in times])
    exporter = Exporter(session)
    exporter.period = "dates"
    exporter.set_last(date(2025, 1, 10))
    exporter.set_first(date(2025, 1, 10))
    name, data = await exporter.make()
    assert name == "glucast-2025-01-10-to-2025-01-10.csv"
    assert [entry.time for entry in read(data).entries] == times[1:3]
    exporter.set_last(date(2024, 1, 1))
    with pytest.raises(InputError, match="no entries"):
        await exporter.make()


async def backup_of(session):
    form = BackupForm(session)
    form.password.text = form.again.text = SECRET
    return PickedFile(*await form.make())


@pytest.mark.parametrize(("password", "again"), [(SECRET, "another one"), ("short", "short")])
async def test_a_mistyped_or_short_password_makes_no_backup(session, password, again):
    form = BackupForm(session)
    form.password.text, form.again.text = password, again
    assert await form.make() is None
    assert form.password.error or form.again.error


async def test_a_cut_backup_or_another_file_is_refused(session):
    restorer = Restorer(session.prompts, session)
    with pytest.raises(BackupError, match="not a Glucast backup"):
        restorer.choose(CLARITY)
    restorer.choose(PickedFile("cut.glucast", (await backup_of(session)).content[:-9]))
    restorer.password.text = SECRET
    await restorer.open()
    assert (restorer.backup, "damaged" in restorer.password.error) == (None, True)


async def test_a_backup_read_by_path_becomes_an_account_on_a_new_device(session, clock, tmp_path):
    await imported(session, CLARITY)
    (path := tmp_path / "backup.glucast").write_bytes((await backup_of(session)).content)
    device = AppState(Accounts(tmp_path / "new device"), clock)
    restorer = Restorer(device.prompts)
    restorer.choose(PickedFile(path.name, path))
    restorer.password.text = SECRET
    await restorer.open()
    await restorer.as_new_account(device, AccountForm(device, restorer.backup.name))
    assert device.recovery_code
    assert device.session.book.entries() == session.book.entries()
    await device.close()
