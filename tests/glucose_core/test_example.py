from datetime import UTC, datetime, timedelta

import pytest

from glucose_core import Accounts, Entry, LoginError


def test_the_public_interface_works_from_a_missing_folder_to_a_forecast(tmp_path):
    time = now = datetime.now(UTC)
    accounts = Accounts(tmp_path / "not" / "there")
    assert isinstance(accounts.create("Ayşe", "correct horse"), str)
    with pytest.raises(LoginError):
        accounts.login("Ayşe", "wrong horse")
    book = accounts.login("Ayşe", "correct horse")
    entries = [Entry(time, "cgm", 120.0), Entry(time, "bolus", 4.0, note="lunch")]
    ids = book.add(entries)
    point = book.forecast(now).at(30)
    assert point.low < point.mgdl < point.high and point.no_food < point.mgdl
    assert book.forecast(now + timedelta(minutes=21)) is None
    assert book.entries() == entries
    book.delete(ids)
    assert (book.entries(), book.forecast(now)) == ([], None)
    book.close()
