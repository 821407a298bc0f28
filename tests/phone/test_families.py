"""More than one person on a phone."""

import re
from contextlib import closing

import pytest

from app.shell.app_state import BIOMETRIC_UNLOCK
from tests.conftest import NAME, PASSWORD
from tests.phone.shell import until

pytestmark = pytest.mark.anyio


async def test_changing_person_from_the_name_at_the_top_leaves_nothing_of_the_first(handset):
    handset.create_account([222], name="Bo")
    shell = await handset.signed_in([101])
    await shell.menu("Change to Bo")
    await shell.see(f"{NAME} will be signed out, and will get no warnings")
    await shell.type("Password", PASSWORD)
    await shell.tap("Sign in")
    await shell.see("Account: Bo")
    await shell.see("222")
    assert not re.search(rf"\b101\b|{NAME}", shell.words())


async def test_a_person_is_added_and_a_forgotten_password_is_replaced_at_the_lock(handset):
    shell = await handset.signed_in()
    await shell.menu("Add a person")
    for label, text in (("Name", "Bo"), ("Password", PASSWORD), ("The same again", PASSWORD)):
        await shell.type(label, text)
    await shell.tap("Fiasp, Lyumjev")
    await shell.tap("Create account")
    await shell.see("Recovery code: ")
    code = re.search(r"Recovery code: (\S+)", shell.words())[1]
    assert "no longer works" not in shell.words()
    await shell.tap("I have written it down")
    await shell.menu("Account and password")
    await shell.tap("5 min")
    with closing(handset.accounts.login("Bo", PASSWORD)) as book:
        await until(lambda: book.revision() is not None and book.settings.lock_after_min)
    handset.pass_time(6)
    await shell.see("Enter the password for Bo")
    await shell.tap("Forgot your password?")
    await shell.type("Recovery code", code)
    await shell.type("New password", "new password")
    await shell.tap("Set new password")
    await shell.see("Your old recovery code no longer works")
    with closing(handset.accounts.login("Bo", "new password")) as book:
        assert book.insulins()[0].rapid == "ultra_rapid"


async def test_a_fingerprint_opens_the_lock_once_it_has_been_allowed(handset):
    handset.system.enrolled, handset.system.fingerprint_matches = ["fingerprint"], True
    shell = await handset.signed_in([101], lock_after_min=5)
    await shell.menu("Account and password")
    await shell.see("Anyone whose fingerprint or face is enrolled on this phone can then open your account")
    await shell.tap(re.compile("^Unlock with fingerprint"))
    with closing(handset.accounts.login(NAME, PASSWORD)) as book:
        await until(lambda: book.preference(BIOMETRIC_UNLOCK))
    handset.pass_time(6)
    handset.system.fingerprint_matches = {"error_code": "userCanceled"}
    await shell.tap("Use fingerprint or face")
    await until(lambda: len(shell.called("LocalAuthentication", "authenticate")) == 2)
    await shell.see("Locked")
    handset.system.fingerprint_matches = True
    await shell.tap("Use fingerprint or face")
    await shell.see("Change password")


async def test_a_backup_confirms_itself(handset):
    shell = await handset.signed_in([101, 102])
    await shell.menu("Back up")
    for label in ("Backup password", "The same again"):
        await shell.type(label, PASSWORD)
    await shell.tap("Make backup")
    await shell.see(f"opens with its password, and holds the settings and 2 entries of {NAME}")
