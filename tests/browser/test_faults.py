import resource
import sys
from datetime import datetime, timedelta

import pytest

from glucose_core import Accounts, Entry
from tests.browser.harness import NAME, PASSWORD, ROOT, Phone, Server
from tests.browser.rigged_app import FAILING_NOTE, GO_ON_FILE, SLOW_NOTE
from tests.faults.processes import obeying_permissions

pytestmark = pytest.mark.browser


def test_a_full_disk_or_a_failing_handler_gives_a_message_keeps_the_form_and_logs_no_values(rigged):
    phone, server = rigged, rigged.server
    book = phone.sign_in_with([])
    phone.tap("Add entry")
    phone.type("Glucose", "147.25")
    phone.tap("Note")
    phone.type("Note", FAILING_NOTE)
    phone.tap("Save")
    phone.see("Something went wrong")
    assert "ValueError" in server.log()
    assert not any(secret in server.log() for secret in ("147.25", FAILING_NOTE, PASSWORD, NAME))

    phone.type("Note", "iftar. late")
    if hasattr(resource, "prlimit"):  # Linux: the server's files may no longer grow
        usual = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (1, usual[1]))
        phone.tap("Save")
        phone.see("nothing was saved")
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, usual)
    assert phone.value("Glucose") == "147.25"
    assert book.entries() == []
    phone.tap("Save")
    phone.see("Reading: 147.25 mg/dL")
    phone.see_no("nothing was saved")
    assert [entry.note for entry in book.entries()] == ["iftar. late"]  # as typed, with no capitals put in


def test_a_slow_save_shows_progress_that_covers_the_form_and_goes_with_its_page(rigged):
    phone = rigged
    book = phone.sign_in_with([])
    phone.tap("Add entry")
    phone.type("Glucose", "147")
    phone.tap("Note")
    phone.type("Note", SLOW_NOTE)
    try:
        phone.tap("Save")
        phone.see("Updating your forecast")
        phone.see_no("No food")
    finally:
        phone.server.data_dir.with_name(GO_ON_FILE).touch()
    phone.see("Reading: 147 mg/dL")
    phone.see_no("Updating your forecast")
    assert len(book.entries()) == 1


def test_a_read_only_folder_gives_a_message_and_keeps_the_form_until_it_can_be_saved(browser, accounts_dir):
    server = Server(accounts_dir, [*obeying_permissions(), sys.executable, ROOT / "main.py"])
    try:
        phone = Phone(browser, server)
        book = phone.sign_in_with([])
        phone.tap("Add entry")
        phone.type("Glucose", "147")
        accounts_dir.chmod(0o500)
        phone.tap("Save")
        phone.see("may not write to its data folder")
        assert phone.value("Glucose") == "147"
        accounts_dir.chmod(0o700)
        assert book.entries() == []
        phone.tap("Save")
        phone.see("Reading: 147 mg/dL")
        phone.close()
    finally:
        accounts_dir.chmod(0o700)
        server.stop()


def test_a_second_tab_must_sign_in_and_then_both_follow_each_other(phone, browser, server):
    phone.sign_in_with([Entry(datetime.now().astimezone() - timedelta(minutes=5), "cgm", 163)])
    phone.see("Reading: 163")
    phone.tap("History")
    second = Phone(browser, server, context=phone.context, path="history")
    second.see("Create an account")
    second.see_no("163")
    second.sign_in(NAME)
    second.add(Glucose="171")
    second.page.close()
    phone.see("171 mg/dL")
    phone.tap("Now")
    phone.see("Reading: 171")
    phone.page.bring_to_front()
    phone.open()
    phone.see("Reading: 171")  # a reload is the same tab

    for file in server.data_dir.iterdir():
        for path in (file.name, f"accounts/{file.name}", f"assets/{file.name}"):
            assert b"SQLite" not in phone.context.request.get(server.url + path).body()


def test_a_damaged_account_is_explained_kept_and_rebuilt_and_another_still_opens(phone, accounts_dir):
    accounts = Accounts(accounts_dir)
    accounts.create("Борис", PASSWORD)
    database = max(accounts_dir.iterdir(), key=lambda file: file.stat().st_size)
    cut = database.read_bytes()[:1000]
    database.write_bytes(cut)
    phone.sign_in_with([])
    phone.sign_out()

    phone.tap("Борис")
    phone.type("Password", PASSWORD)
    phone.tap("Sign in")
    phone.see("file is damaged")
    assert database.read_bytes() == cut
    phone.tap("Rebuild and restore")
    phone.see("Entries rescued")
    phone.tap("I have written it down")
    phone.see("backup")
    assert cut in [file.read_bytes() for file in accounts_dir.rglob("*") if file.is_file()]


def test_the_page_is_not_isolated_so_that_text_is_drawn_on_one_thread(phone):
    phone.sign_in_with([])
    assert phone.page.evaluate("crossOriginIsolated") is False
