import re
from datetime import UTC, datetime, timedelta

import pytest

from glucose_core import Accounts, Entry
from glucose_core.exchange import read_file
from glucose_core.simulation import simulate
from glucose_core.units import Unit
from tests.conftest import NAME
from tests.glucose_core.exchange.files import CASES

pytestmark = pytest.mark.browser

SECRET = "sealed with this"


def pick(phone, button, path):
    with phone.page.expect_file_chooser() as chooser:
        phone.button(button).click()  # a browser opens the chooser only for a real click
    chooser.value.set_files(path)


def download(phone, button, folder):
    with phone.page.expect_download() as started:
        phone.tap(button)
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def test_a_file_is_asked_about_previewed_imported_once_exported_and_undone(phone, tmp_path):
    typed = Entry(datetime(2025, 8, 1, 8, tzinfo=UTC), "cgm", 101.5, note="=1+1; şeker")
    book = phone.sign_in_with([typed])
    export = CASES / "carelink_guardian_connect_markers.csv"
    (scan := tmp_path / "scan.pdf").write_bytes(b"%PDF-1.7")

    phone.menu("Import a file")
    pick(phone, "Choose a file", scan)
    phone.see("This is a PDF")
    pick(phone, "Choose a file", export)
    phone.see("are rapid or long-acting")
    phone.tap("All rapid-acting")
    for words in ("Medtronic CareLink", "6 Aug 2025", "Sensor readings: 12", "Boluses: 1", "repeats another row"):
        phone.see(words)
    assert book.entries() == [typed]
    phone.tap("Import 15 entries")
    phone.see("Imported 15 entries")
    assert len(book.entries()) == 16

    pick(phone, "Choose a file", export)
    phone.tap("Leave them out")
    phone.see("Nothing new")
    phone.see("Already in your log: 14")
    phone.back()

    phone.tap("Export")
    saved = download(phone, "Export as CSV", tmp_path)
    assert read_file(saved).entries == book.entries()
    assert '"\'=1+1; şeker"' in saved.read_text("utf-8")
    phone.back()

    phone.tap("Import a file")
    phone.tap("Undo Medtronic CareLink")
    phone.tap("Undo import")
    phone.see("Removed 15 entries")
    assert book.entries() == [typed]
    book.close()


def test_a_backup_merges_into_an_account_and_becomes_one_on_a_new_device(phone, tmp_path, accounts_dir):
    book = phone.sign_in_with(simulate(datetime.now(UTC) - timedelta(minutes=1), 2), unit=Unit.MMOL)
    entries = book.entries()
    book.close()
    phone.menu("Back up")
    phone.type("Backup password", SECRET)
    phone.type("The same again", SECRET)
    backup = download(phone, "Make backup", tmp_path)
    phone.back()

    phone.tap("Restore a backup")
    pick(phone, "Choose a backup", backup)
    phone.type("Backup password", "not the password")
    phone.tap("Open backup")
    phone.see("That is not the password of this backup")
    phone.type("Backup password", SECRET)
    phone.tap("Open backup")
    phone.see(f"Already in your log: {len(entries):,}")
    phone.tap("Restore")
    phone.see("Restored 0 entries")
    phone.tap("Sign out")
    phone.see("Create an account")

    phone.tap("Restore a backup")
    pick(phone, "Choose a backup", backup)
    phone.type("Backup password", SECRET)
    phone.tap("Open backup")
    phone.see(f"Backup of {NAME}")
    phone.type("Name", "Second phone")
    phone.tap("Restore")
    phone.see(f"Restored {len(entries):,} entries")
    phone.tap("I have written it down")
    phone.see(re.compile("mmol/L"))
    restored = Accounts(accounts_dir).login("Second phone", SECRET)
    assert (restored.entries(), restored.settings.unit) == (entries, Unit.MMOL)
    restored.close()
