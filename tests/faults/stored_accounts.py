"""One invented account and its backup for each format ever released. Those files are never remade.

With a new migration, add the next one: python -m tests.faults.stored_accounts
"""

import json
import shutil
from contextlib import closing
from dataclasses import asdict
from datetime import UTC
from pathlib import Path

from glucose_core import Accounts, Entry
from glucose_core.forecast.result import Point
from glucose_core.insulins import InsulinChoice
from glucose_core.schedule import BasalSchedule
from glucose_core.settings import Settings
from glucose_core.store.database import upgrade
from glucose_core.units import Unit
from tests.conftest import NAME, PASSWORD
from tests.glucose_core.store.people import NOW, ago

STORED = Path(__file__).parent / "stored"
IMPORTED = [Entry(ago(15 * back), "cgm", 100 + 7 * back) for back in range(1, 9)]


def contents(book):
    """Everything in an account, as plain JSON values."""
    entries = book.entries()
    shown = book.shown(entry.id for entry in entries)
    summary = {
        "entries": [" | ".join(map(str, (one.time, one.kind, one.value, one.minutes, one.note))) for one in entries],
        "shown": [asdict(one) for one in shown.values()],
        "insulins": [asdict(choice) for choice in book.insulins()],
        "schedule": book.basal_schedule().rates,
        "deleted": book.preview_import(IMPORTED).deleted,
        "settings": asdict(book.settings),
    }
    return json.loads(json.dumps(summary, default=str))


def copy_of(version, data_dir):
    accounts = Accounts(data_dir)
    for path in (STORED / version).glob("*.sqlite"):
        shutil.copy(path, accounts.data_dir)
    return accounts


def make(folder):
    accounts = Accounts(folder)
    code = accounts.create(NAME, PASSWORD, Settings(Unit.MMOL, clock_24h=False, theme="dark", lock_after_min=5))
    with closing(accounts.login(NAME, PASSWORD)) as book:
        book.choose_insulins(InsulinChoice(ago(days=9), "ultra_rapid", "degludec"))
        book.set_basal_schedule(BasalSchedule(((0, 0.8), (390, 1.15))), ago(days=1))
        book.import_entries(IMPORTED, "sensor.csv", NOW)
        book.delete([book.latest("cgm").id])
        ids = book.add(
            [
                Entry(NOW, "cgm", Unit.MMOL.to_mgdl(7.3), note="öğle yemeği 🍲"),
                Entry(NOW, "trend", -1.5),
                Entry(ago(40), "bolus", 4.25, minutes=90),
                Entry(ago(40), "carbs", 0),
                Entry(ago(200), "basal_rate", 0, minutes=45),
                Entry(ago(days=2), "basal_dose", 18),
                Entry(ago(days=400).astimezone(UTC), "fingerstick", 58),
                Entry(ago(5), "steps", 412),
                Entry(ago(5), "heart_rate", 71),
            ]
        )
        book.follow_schedule(NOW)
        book.remember_shown(ids[0], 30, Point(30, ago(-30), 118.5, 96.0, 143.25, 118.5))
        expected = {"recovery code": code, "stay signed in": book.stay_signed_in(), "contents": contents(book)}
        (folder / "backup.glucast").write_bytes(book.backup(PASSWORD))
    for card in folder.glob("*.json"):
        card.unlink()
    (folder / "expected.json").write_text(json.dumps(expected, indent=1) + "\n")


if __name__ == "__main__":
    make(STORED / upgrade.known_formats(upgrade.MIGRATIONS)[-1])
