"""The state of one window or browser tab: who is signed in, whether it is locked, and its clock."""

import asyncio
import contextlib
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial
from typing import TYPE_CHECKING

from app.device.biometrics import Biometrics
from app.device.keychain import Keychain, SavedSignIn
from app.shared.observable import Observable
from app.shared.single_flight import single_flight
from app.shell.navigation import Navigation
from app.shell.prompts import Prompts
from app.shell.session import Clock, Session
from glucose_core import Accounts, LoginError
from glucose_core.errors import GlucastError
from glucose_core.i18n import _

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook

TICK_S = 3  # how soon an expired forecast, or another window's entry, shows
DEMO_SHOWN_FORECASTS = 4
BIOMETRIC_UNLOCK = "biometric unlock"  # not translated


def device_clock() -> datetime:
    if hasattr(time, "tzset"):
        time.tzset()  # the C library would otherwise keep the zone that the app started in
    return datetime.now().astimezone()


class AppState(Observable):
    def __init__(
        self,
        accounts: Accounts,
        clock: Clock = device_clock,
        keychain: Keychain | None = None,
        biometrics: Biometrics | None = None,
    ) -> None:
        super().__init__()
        self.accounts = accounts
        self.clock = clock
        self.keychain = keychain
        self.biometrics = biometrics
        self.prompts = Prompts()
        self.names = tuple(accounts.names())
        self.session: Session | None = None
        self.recovery_code = ""  # covers every other screen until it is confirmed
        self.old_code_ended = False  # `recovery_code` replaces an earlier one
        self.allows_biometrics = False  # for the person who is signed in
        self.locked = False
        self.stays_signed_in = False
        self._signed_out_nav = Navigation()
        self._key = ""
        self._last_touch = clock()

    @property
    def nav(self) -> Navigation:
        return self.session.nav if self.session else self._signed_out_nav

    async def start(self) -> None:
        """Sign in again whoever chose to stay signed in."""
        remembered = await self.keychain.load() if self.keychain else None
        if remembered is None:
            return
        try:
            await self.enter(partial(self.accounts.resume, remembered.key), last_touch=remembered.last_touch)
        except LoginError:
            await self._remember("")
        else:
            self._key, self.stays_signed_in = remembered.key, True

    def list_accounts(self) -> None:
        if (names := tuple(self.accounts.names())) != self.names:
            self.names = names

    async def refresh_names(self) -> None:
        """For a screen's effect: another window may have made an account since this one signed in."""
        self.list_accounts()

    @single_flight
    async def enter(
        self, open_book: Callable[[], "Logbook"], *, last_touch: datetime | None = None, leaving: Session | None = None
    ) -> None:
        """To change person, pass the present session as `leaving`. It keeps warning until the next one is open."""
        if self.session is not leaving:
            return

        def open_session() -> tuple[Session, bool]:
            book = open_book()
            return Session(book, self.prompts, self.clock), bool(book.preference(BIOMETRIC_UNLOCK))

        session, allows_biometrics = await self.prompts.run(open_session, _("Signing in"))
        if leaving:
            await self._forget_sign_in()
            await leaving.close()
        self.prompts.clear()
        self._signed_out_nav.show_tab()
        self._last_touch = last_touch or self.clock()
        self.session, self.locked, self.allows_biometrics = session, False, allows_biometrics
        self._lock_if_idle()
        session.feed.tick()
        if leaving:
            self.prompts.say(_("Signed in as {name}", name=session.book.name))

    async def try_demo(self) -> None:
        def open_demo() -> "Logbook":
            now = self.clock()
            book = self.accounts.demo(now)
            for bolus in book.page(now, DEMO_SHOWN_FORECASTS, ("bolus",)):  # as if they had been typed in
                if bolus.id is not None and (forecast := book.forecast(bolus.time)):
                    book.remember_shown(bolus.id, book.settings.horizon_min, forecast.at(book.settings.horizon_min))
            return book

        await self.enter(open_demo)

    async def sign_out(self) -> None:
        await self._forget_sign_in()
        await self.close()
        self.list_accounts()

    async def close(self) -> None:
        """End the session once its running change is done, and drop all that is held of the person."""
        if self.session:
            await self.session.close()
        self.prompts.clear()
        self.session, self.recovery_code, self.locked, self.stays_signed_in, self._key = None, "", False, False, ""

    async def stay_signed_in(self, stay: bool) -> None:
        if self.session is None:
            return
        if stay:
            await self._remember(await self.session.change(self.session.book.stay_signed_in))
        else:
            await self._remember("")
            await self.session.change(self.session.book.revoke_stay_signed_in)

    async def renew_stay_signed_in(self) -> None:
        """A new password revokes the stored key."""
        if self.stays_signed_in:
            await self.stay_signed_in(True)

    def show_recovery_code(self, code: str, *, ends_old_code: bool) -> None:
        self.old_code_ended, self.recovery_code = ends_old_code, code

    async def allow_biometrics(self, allow: bool) -> None:
        """Turning it on needs a fingerprint or face, which proves that it works."""
        session = self.session
        if session and (not allow or await self._confirm_biometrics(session)):
            await session.change(partial(session.book.save_preference, BIOMETRIC_UNLOCK, allow or None))
            self.allows_biometrics = allow

    async def unlock_with_biometrics(self) -> None:
        session = self.session
        if session and self.locked and self.allows_biometrics and await self._confirm_biometrics(session):
            self.unlock()

    @single_flight
    async def _confirm_biometrics(self, session: Session) -> bool:
        reason = _("Unlock the account of {name}", name=session.book.name)
        return self.biometrics is not None and await self.biometrics.confirm(reason) and self.session is session

    def touched(self) -> None:
        self._lock_if_idle()  # a tap that comes before the first tick after a sleep must not keep it open
        if not self.locked:
            self._last_touch = self.clock()

    def unlock(self) -> None:
        self._last_touch = self.clock()
        self.locked = False

    async def paused(self) -> None:
        """The system may end the app in the background; the idle time must carry over to its next start."""
        if self._key:
            await self._remember(self._key)

    async def tick(self) -> None:
        if self.session:
            self._lock_if_idle()
            self.session.feed.tick()
            await self.session.refresh()
        else:
            self.list_accounts()  # another window may have made one

    async def keep_time(self) -> None:
        while True:
            await asyncio.sleep(TICK_S)
            try:
                await self.tick()
            except Exception as error:  # time must go on, or an old forecast would stay on screen
                self.prompts.report(error)

    def _lock_if_idle(self) -> None:
        session = self.session
        if session is None or session.book.is_demo or not session.settings.lock_after_min or self.locked:
            return
        if abs(self.clock() - self._last_touch) >= timedelta(minutes=session.settings.lock_after_min):
            self.prompts.clear()
            self.locked = True

    async def _forget_sign_in(self) -> None:
        if self.stays_signed_in:
            with contextlib.suppress(GlucastError):  # a full disk must not keep anyone signed in
                await self.stay_signed_in(False)

    async def _remember(self, key: str) -> None:
        if self.keychain:
            await self.keychain.save(SavedSignIn(key, self._last_touch) if key else None)
            self._key, self.stays_signed_in = key, bool(key)
