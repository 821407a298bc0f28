import pytest

from app.features.sign_in.forms import AccountForm
from app.features.sign_in.switching import consequences
from app.shell.app_state import AppState
from glucose_core import Entry, LoginError
from tests.app.people import answering, at, steady
from tests.conftest import NAME, PASSWORD

pytestmark = pytest.mark.anyio


class Finger:
    matches = True

    async def is_available(self):
        return True

    async def confirm(self, reason):
        return self.matches


def form_for(app_state, name, password=PASSWORD):
    form = AccountForm(app_state, name)
    form.password.text = password
    return form


async def test_the_first_person_stays_signed_in_until_the_next_ones_password_is_right(app_state, session, accounts):
    accounts.create("Bo", PASSWORD)
    await session.add(steady())
    await app_state.stay_signed_in(True)
    key = app_state.keychain.stored.key
    assert consequences(session).startswith(f"{NAME} will be signed out, and will get no warnings")
    await (form := form_for(app_state, "Bo", "wrong password")).sign_in()
    assert (form.password.error, app_state.session.forecast.reading_mgdl) == ("Wrong password.", 120)

    await form_for(app_state, "Bo").sign_in()
    assert (app_state.session.book.name, app_state.session.forecast, app_state.keychain.stored) == ("Bo", None, None)
    for closed in (session.book.entries, lambda: accounts.resume(key)):
        with pytest.raises(LoginError):
            closed()


async def test_changing_person_during_a_low_needs_a_yes(app_state, session, accounts):
    accounts.create("Bo", PASSWORD)
    await session.add([Entry(at(0), "cgm", 60)])
    for agree, name in ((False, NAME), (True, "Bo")):
        await answering(session, form_for(app_state, "Bo").sign_in(), agree)
        assert app_state.session.book.name == name


async def test_sign_up_needs_the_password_twice_and_applies_the_insulins_to_earlier_doses_too(app_state, accounts):
    form = AccountForm(app_state, "Bo")
    form.new_password.text, form.therapy, form.rapid, form.long_acting = PASSWORD, "pens", "inhaled", "degludec"
    for again, error in (("", "Type the password again."), (PASSWORD + "x", "The two passwords differ.")):
        form.again.text = again
        await form.create()
        assert (form.again.error, accounts.names()) == (error, [NAME])
    form.again.text = PASSWORD
    await form.create()
    book = app_state.session.book
    assert (book.name, app_state.old_code_ended, book.insulins()[0].long_acting) == ("Bo", False, "degludec")
    book.add([Entry(at(-310), "bolus", 8)])
    assert book.insulin_on_board(at(0)) == pytest.approx(0)  # the default insulin would still be acting


async def test_a_fingerprint_unlocks_only_an_account_that_allowed_it(app_state, accounts, clock):
    accounts.create("Bo", PASSWORD)
    finger = app_state.biometrics = Finger()

    async def opens():
        app_state.locked = True
        await app_state.unlock_with_biometrics()
        return not app_state.locked

    assert not await opens()
    finger.matches = False
    await app_state.allow_biometrics(True)
    assert not app_state.allows_biometrics
    finger.matches = True
    await app_state.allow_biometrics(True)
    await form_for(app_state, "Bo").sign_in()
    assert not await opens()
    await form_for(app_state, NAME).sign_in()
    assert await opens()
    finger.matches = False
    assert not await opens()


async def test_recovering_at_the_lock_keeps_the_session_and_its_warning(accounts, clock):
    code, app_state = accounts.create(NAME, PASSWORD), AppState(accounts, clock)
    await form_for(app_state, NAME).sign_in()
    session = app_state.session
    await session.add([Entry(at(0), "cgm", 60)])
    app_state.locked = True
    form = AccountForm(app_state, NAME)
    for typed, locked in (("AAAA", True), (code, False)):
        form.code.text, form.new_password.text = typed, "new password"
        await form.recover()
        assert app_state.locked == locked
    assert (app_state.session, session.alarm.pending, app_state.old_code_ended) == (session, True, True)
    accounts.check_password(NAME, "new password")
    await app_state.close()
