from contextlib import closing

import pytest

from glucose_core import LoginError
from glucose_core.store.backup import open_backup
from glucose_core.store.security import sealing
from glucose_core.store.security.punctuation import punctuation_variants

PLAIN = 'it\'s "me" -- ok'
SMART = ["it\u2019s \u201cme\u201d \u2014 ok", "it\u2018s \u201eme\u201c \u2013 ok"]  # an English and a German keyboard


@pytest.mark.parametrize("first_format", [False, True])
@pytest.mark.parametrize("stored", [PLAIN, *SMART])
def test_a_password_opens_however_either_keyboard_wrote_its_quotes_and_dashes(monkeypatch, stored, first_format):
    monkeypatch.setattr(sealing, "ARGON2_MEMORY_KIB", 8)
    with monkeypatch.context() as earlier:
        if first_format:  # which stored a password as it was typed
            earlier.setattr(sealing, "plain_punctuation", str)
        box = sealing.encrypt_with_secret(b"key", stored)
    assert [sealing.decrypt_with_secret(box, typed) for typed in (PLAIN, *SMART)] == [b"key"] * 3
    assert sealing.decrypt_with_secret(box, "its me -- ok") is None


def test_an_account_and_its_backup_open_from_another_keyboard(accounts):
    accounts.create("O\u2019Neil", SMART[0])
    with closing(accounts.login("O'Neil", PLAIN)) as book:
        assert open_backup(book.backup(SMART[0]), PLAIN).name == "O\u2019Neil"
    with pytest.raises(LoginError, match="Wrong password"):
        accounts.login("O'Neil", "it's not me")


def test_a_password_without_such_punctuation_is_tried_once():
    assert punctuation_variants("correct horse-battery") == ["correct horse-battery"]
