from contextlib import closing

import pytest

from app.features.sign_in.forms import AccountForm
from app.shell.app_state import AppState
from tests.conftest import NAME, PASSWORD
from tests.faults.test_damage import ENTRIES, lose_a_day

pytestmark = pytest.mark.anyio


async def test_the_recovery_page_offers_to_rebuild_a_damaged_account(accounts, clock):
    app_state = AppState(accounts, clock)
    form = AccountForm(app_state, NAME)
    form.code.text, form.new_password.text = accounts.create(NAME, PASSWORD), "new password"
    with closing(accounts.login(NAME, PASSWORD)) as book:
        book.add(ENTRIES)
    lose_a_day(accounts, PASSWORD)
    await form.recover()
    assert ("damaged" in str(form.unreadable), app_state.session) == (True, None)
    assert await form.rebuild(with_code=True)
    assert len(app_state.session.book.entries()) == len(ENTRIES) - 96
    assert app_state.recovery_code not in ("", form.code.text)
    await app_state.close()
