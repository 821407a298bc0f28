from contextlib import closing
from dataclasses import fields

import pytest

from app.device.picked_file import PickedFile
from app.features.transfer.backups.changes import SETTING_NAMES, setting_changes
from app.features.transfer.backups.state import Restorer
from glucose_core import Entry
from glucose_core.logbook import Logbook
from glucose_core.schedule import BasalSchedule
from glucose_core.settings import Settings
from glucose_core.store.vault import new_vault
from glucose_core.units import Unit
from tests.app.people import answering, at, steady
from tests.conftest import NAME

pytestmark = pytest.mark.anyio

SECRET = "sealed with this"
EARLIER = Entry(at(-600), "cgm", 200)


async def opened(session, name, schedule_min_ago=None):
    with closing(Logbook(new_vault(None, name, Settings(unit=Unit.MMOL, sound=False)))) as other:
        other.add([EARLIER])
        if schedule_min_ago is not None:
            other.set_basal_schedule(BasalSchedule(((0, 0.8),)), at(-schedule_min_ago))
        restorer = Restorer(session.prompts, session)
        restorer.choose(PickedFile("backup.glucast", other.backup(SECRET)))
    restorer.password.text = SECRET
    await restorer.open()
    return restorer


async def test_another_persons_backup_needs_a_yes_and_never_brings_its_unit_unasked(session):
    await session.add(steady())
    restorer = await opened(session, "Bob")
    text, merged = await answering(session, restorer.merge(), False)
    assert ("backup is of Bob" in text, merged, EARLIER in session.book.entries()) == (True, False, False)
    await answering(session, restorer.merge(), True)
    assert (EARLIER in session.book.entries(), session.settings) == (True, Settings())


async def test_the_preview_names_each_setting_and_the_message_undoes_the_whole_restore(session):
    await session.add(steady())
    before = session.book.entries()
    restorer = await opened(session, NAME, schedule_min_ago=60)
    assert (restorer.take_settings, restorer.start_schedule) == (False, False)
    changes = setting_changes(restorer.plan, session.settings)
    assert changes == ["Glucose unit: mmol/L instead of mg/dL", "Sound: Off instead of On"]
    restorer.take_settings = restorer.start_schedule = True
    await restorer.merge()
    assert session.prompts.message.text == "Restored 2 entries. Settings changed. Basal schedule started."
    await session.prompts.undo()
    assert (session.book.entries(), session.settings, session.book.basal_schedule()) == (before, Settings(), None)


@pytest.mark.parametrize(("days", "starts"), [(1, True), (60, False)])
async def test_a_new_account_proposes_only_a_recent_backups_schedule(session, days, starts):
    restorer = await opened(session, NAME, schedule_min_ago=days * 1440)
    assert restorer.offered_schedule
    await restorer.merge()
    assert (bool(session.book.basal_schedule()), session.settings.unit) == (starts, Unit.MMOL)


def test_every_setting_has_a_name_for_the_preview():
    assert SETTING_NAMES.keys() == {field.name for field in fields(Settings)}
