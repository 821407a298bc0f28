"""Creating, opening, recovering and deleting an account."""

from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial
from typing import TYPE_CHECKING, Literal, TypeVar

from app.features.sign_in.switching import may_leave
from app.shared.fields import Field, InputError
from app.shared.observable import Observable
from app.shared.single_flight import single_flight
from app.shell.app_state import AppState
from glucose_core.entries import YEARS
from glucose_core.i18n import _
from glucose_core.i18n.formats import number
from glucose_core.insulins import DEFAULT_LONG_ACTING, DEFAULT_RAPID, InsulinChoice
from glucose_core.settings import Settings
from glucose_core.store.errors import AccountError, LoginError, UnreadableError
from glucose_core.store.security.credentials import check_new_password
from glucose_core.units import Unit

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook

T = TypeVar("T")

ALWAYS = datetime(YEARS[0], 1, 1, tzinfo=UTC)  # the insulins chosen at sign-up also apply to imported history


class AccountForm(Observable):
    """The fields that the account pages choose from. It lives only as long as its page.

    If someone is signed in when it is made, opening an account with it changes the person.
    """

    def __init__(self, app_state: AppState, name: str = "") -> None:
        super().__init__()
        self.name = Field(name)
        self.password = Field()
        self.new_password = Field()
        self.again = Field()
        self.code = Field()
        self.unit = Unit.MGDL
        self.therapy: Literal["pump", "pens"] = "pump"
        self.rapid = DEFAULT_RAPID
        self.long_acting = DEFAULT_LONG_ACTING
        self.stay = False
        self.unreadable: UnreadableError | None = None
        self._app_state = app_state
        self._accounts = app_state.accounts
        self._leaving = app_state.session

    async def create(self) -> None:
        name, password = self.name.text.strip(), self.new_password.text
        if not self._new_password_is_usable() or not await self._may_leave():
            return
        insulins = InsulinChoice(
            ALWAYS, self.rapid, self.long_acting if self.therapy == "pens" else DEFAULT_LONG_ACTING
        )
        create = partial(self._accounts.create, name, password, Settings(unit=self.unit, therapy=self.therapy))
        create = partial(create, insulins=None if insulins == InsulinChoice(ALWAYS) else insulins)
        if code := await self._attempt(create, _("Creating your account"), self.name):
            await self._enter_with_new_code(code, password, ends_old_code=False)

    async def sign_in(self) -> None:
        if not self.password.text:
            self.password.fail(_("Enter your password."))
            return
        if not await self._may_leave():
            return
        try:
            await self._enter(self.password.text)
        except UnreadableError as error:
            self.unreadable = error
        except LoginError as error:
            self.password.fail(str(error))
        else:
            if self.stay and self._app_state.session is not self._leaving:
                await self._app_state.stay_signed_in(True)

    async def recover(self) -> None:
        password, app_state = self.new_password.text, self._app_state

        def new_code_or_refusal() -> str | UnreadableError:
            try:
                return self._accounts.recover(self.name.text, self.code.text, password, rebuild=False)
            except UnreadableError as error:
                return error

        if not await self._may_leave():
            return
        outcome = await self._attempt(new_code_or_refusal, _("Setting your new password"), self.code)
        if isinstance(outcome, UnreadableError):
            self.unreadable = outcome
        elif outcome and self._is_own_account():  # from the lock: the session, with its warnings, goes on
            app_state.show_recovery_code(outcome, ends_old_code=True)
            app_state.unlock()
            await app_state.renew_stay_signed_in()
        elif outcome:
            await self._enter_with_new_code(outcome, password, ends_old_code=True)

    async def rebuild(self, *, with_code: bool = False) -> bool:
        """Start a damaged account afresh, beside its old file. True if the person is then signed in."""
        app_state, secret = self._app_state, self.code if with_code else self.password
        password, code = (self.new_password.text, self.code.text) if with_code else (self.password.text, None)
        rebuild = partial(self._accounts.rebuild, self.name.text, password, recovery_code=code)
        rebuilt = await self._attempt(rebuild, _("Rebuilding your account"), secret)
        if refusal := self.name.error or ("" if with_code else self.new_password.error):  # not on this page
            self.name.error = self.new_password.error = ""
            raise InputError(refusal)
        if rebuilt:
            await self._enter_with_new_code(rebuilt.recovery_code, password, ends_old_code=True)
            count = number(rebuilt.rescued, grouped=True)
            app_state.prompts.say(_("Entries rescued from the old file: {count}", count=count))
        return rebuilt is not None

    async def unlock(self) -> None:
        if await self._password_is_right():
            self._app_state.unlock()

    async def change_password(self) -> None:
        def change() -> bool:
            self._accounts.change_password(self.name.text, self.password.text, self.new_password.text)
            return True

        if await self._attempt(change, _("Changing your password"), self.password):
            await self._app_state.renew_stay_signed_in()
            self._app_state.nav.back()
            self._app_state.prompts.say(_("Password changed"))

    async def delete(self) -> None:
        name, password, prompts = self.name.text, self.password.text, self._app_state.prompts
        title = _("Delete {name}?", name=name)
        warning = _("Every entry and setting is erased from this device. This cannot be undone.")
        if await self._password_is_right() and await prompts.ask(title, warning, _("Delete for ever")):
            await self._app_state.sign_out()
            await prompts.run(partial(self._accounts.delete, name, password), _("Deleting the account"))
            self._app_state.list_accounts()
            prompts.say(_("Account deleted"))

    def _new_password_is_usable(self) -> bool:
        try:
            check_new_password(self.new_password.text)
        except AccountError as error:
            self.new_password.fail(str(error))
            return False
        if self.again.text != self.new_password.text:
            self.again.fail(_("The two passwords differ.") if self.again.text else _("Type the password again."))
            return False
        return True

    def _is_own_account(self) -> bool:
        book = self._leaving.book if self._leaving else None
        return book is not None and not book.is_demo and book.name == self.name.text

    async def _may_leave(self) -> bool:
        return self._leaving is None or self._is_own_account() or await may_leave(self._leaving)

    async def _password_is_right(self) -> bool:
        def check() -> bool:
            self._accounts.check_password(self.name.text, self.password.text)
            return True

        return bool(await self._attempt(check, _("Checking your password"), self.password))

    @single_flight
    async def _attempt(self, work: Callable[[], T], label: str, secret: Field) -> T | None:
        """None after a double tap, or after a refusal, which is put beside the field that it is about."""
        try:
            return await self._app_state.prompts.run(work, label)
        except AccountError as error:
            (self.name if error.field == "name" else self.new_password).fail(str(error))
        except LoginError as error:
            secret.fail(str(error))
        return None

    async def _enter(self, password: str) -> None:
        def open_book() -> "Logbook":
            return self._accounts.login(self.name.text.strip(), password)

        await self._app_state.enter(open_book, leaving=self._leaving)

    async def _enter_with_new_code(self, code: str, password: str, *, ends_old_code: bool) -> None:
        self._app_state.show_recovery_code(code, ends_old_code=ends_old_code)  # first, in case signing in fails
        self._app_state.list_accounts()
        await self._enter(password)
