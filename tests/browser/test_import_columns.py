import re

import pytest

from tests.browser.test_exchange import pick

pytestmark = pytest.mark.browser


def test_an_unknown_table_is_explained_doubted_and_put_right(phone, tmp_path):
    book = phone.sign_in_with([])
    rows = "".join(f"2025-03-14 0{hour}:00;1,24;4\n" for hour in range(4))
    (diary := tmp_path / "diary.csv").write_text(f"Aika;VS;Pika\n{rows}")

    phone.menu("Import a file")
    phone.tap("Juggluco")
    phone.see("save Stream or History")
    pick(phone, "Choose a file", diary)
    for name in (re.compile("^VS: Leave out"), "Finger stick", "mmol/L"):
        phone.tap(name)
    phone.see_no("This column holds")  # or the next choice would be one of this column's
    phone.tap(re.compile("^Pika: "))
    phone.tap("Bolus (U)")
    phone.tap("Use these columns")
    phone.see("Nearly all readings are low")
    phone.tap("Import 8 entries")
    phone.see("Import it anyway?")
    phone.page.get_by_role("alertdialog").get_by_role("button", name="Cancel").dispatch_event("click")
    phone.see_no("Import it anyway?")

    for name in ("Change the columns", re.compile("^VS: Finger stick"), "g/L", "Use these columns"):
        phone.tap(name)
    for words in ("Mean glucose: 124 mg/dL", "Bolus a day: 16.0 U", "The end of the file"):
        phone.see(words)
    phone.tap("Import 8 entries")
    phone.see("Imported 8 entries")
    assert {(entry.kind, entry.value) for entry in book.entries()} == {("fingerstick", 124), ("bolus", 4)}
    book.close()
