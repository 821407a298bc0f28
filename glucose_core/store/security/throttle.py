"""The growing delay after wrong passwords. It is kept on the account's card, so a restart does not end it."""

import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from glucose_core.store.database.folder import AccountCard, locked, read_card, write_card
from glucose_core.store.errors import WaitError

FREE_TRIES = 3  # slips of the thumb cost nothing
FIRST_DELAY_S = 5
LONGEST_DELAY_S = 15 * 60  # someone who is low must not be shut out for long

_unsaved: dict[Path, AccountCard] = {}  # cards that a full or read-only folder refused


def delay_s(wrong_tries: int) -> int:
    if wrong_tries <= FREE_TRIES:
        return 0
    return min(FIRST_DELAY_S << min(wrong_tries - FREE_TRIES - 1, 16), LONGEST_DELAY_S)


def attempt(path: Path, name: str, unlock: Callable[[], bytes | None]) -> bytes | None:
    """Run `unlock` unless a delay is running, and count the try as wrong if it gives None."""
    with locked(path.parent):
        before = _unsaved.get(path) or read_card(path)
        card = before or AccountCard(name)
        now = time.time()
        if now < card.last_wrong_s:  # the clock went back: wait one delay, not until it catches up
            card = AccountCard(card.name, card.wrong_tries, now)
            _keep(path, card)
        left_s = card.last_wrong_s + delay_s(card.wrong_tries) - now
        if left_s > 0:
            raise WaitError(left_s)
        key = unlock()
        after = AccountCard(card.name) if key else AccountCard(card.name, card.wrong_tries + 1, now)
        if after != before:
            _keep(path, after)
        return key


def _keep(path: Path, card: AccountCard) -> None:
    _unsaved[path] = card
    with suppress(OSError):
        write_card(path, card)
        del _unsaved[path]
