"""Creating, opening, recovering and deleting an account."""

from collections.abc import Callable
from functools import partial
from typing import Literal, TypeVar

from app.shared.fields import Field, InputError
from app.shared.observable import Observable
from app.shared.single_flight import single_flight
from app.shell.app_state import AppState
from glucose_core.settings import Settings
from glucose_core.store.errors import AccountError, LoginError, UnreadableError
from glucose_core.units import Unit

T = TypeVar("T")


class AccountForm(Observable):
    """The fields that the account pages choose from. It lives only as long as its page."""

    def __init__(self, app_state: AppState, name: str = "") -> None:
        super().__init__()
        self.name = Field(name)
        self.password = Field()
        self.new_password = Field()
        self.code = Field()
        self.unit = Unit.MGDL
        self.therapy: Literal["pump", "pens"] = "pump"
        self.stay = False
        self.unreadable: UnreadableError | None = None
        self._app_state = app_state
        self._accounts = app_state.accounts

    async def create(self) -> None:
        name, password = self.name.text.strip(), self.new_password.text
        settings = Settings(unit=self.unit, therapy=self.therapy)
        create = partial(self._accounts.create, name, password, settings)
        await self._enter_with_new_code(await self._attempt(create, "Creating your account", self.name), password)

    async def sign_in(self) -> None:
        if not self.password.text:
            self.password.fail("Enter your password.")
            return
        try:
            await self._app_state.enter(partial(self._accounts.login, self.name.text, self.password.text))
        except UnreadableError as error:
            self.unreadable = error
        except LoginError as error:
            self.password.fail(str(error))
        else:
            if self.stay:
                await self._app_state.stay_signed_in(True)

    async def recover(self) -> None:
        password = self.new_password.text
        recover = partial(self._accounts.recover, self.name.text, self.code.text, password, rebuild=False)

        def recover_or_refusal() -> str | UnreadableError:
            try:
                return recover()
            except UnreadableError as error:
                return error

        outcome = await self._attempt(recover_or_refusal, "Setting your new password", self.code)
        if isinstance(outcome, UnreadableError):
            self.unreadable = outcome
        else:
            await self._enter_with_new_code(outcome, password)

    async def rebuild(self, *, with_code: bool = False) -> bool:
        """Start a damaged account afresh, beside its old file. True if the person is then signed in."""
        app_state, secret = self._app_state, self.code if with_code else self.password
        password, code = (self.new_password.text, self.code.text) if with_code else (self.password.text, None)
        rebuild = partial(self._accounts.rebuild, self.name.text, password, recovery_code=code)
        rebuilt = await self._attempt(rebuild, "Rebuilding your account", secret)
        if refusal := self.name.error or ("" if with_code else self.new_password.error):  # not on this page
            self.name.error = self.new_password.error = ""
            raise InputError(refusal)
        if rebuilt:
            await self._enter_with_new_code(rebuilt.recovery_code, password)
            app_state.prompts.say(f"Entries rescued from the old file: {rebuilt.rescued:,}")
        return rebuilt is not None

    async def unlock(self) -> None:
        if await self._password_is_right():
            self._app_state.unlock()

    async def change_password(self) -> None:
        def change() -> bool:
            self._accounts.change_password(self.name.text, self.password.text, self.new_password.text)
            return True

        if await self._attempt(change, "Changing your password", self.password):
            if self._app_state.stays_signed_in:  # the change has revoked the old key
                await self._app_state.stay_signed_in(True)
            self._app_state.nav.back()
            self._app_state.prompts.say("Password changed")

    async def delete(self) -> None:
        name, password, prompts = self.name.text, self.password.text, self._app_state.prompts
        warning = "Every entry and setting is erased from this device. This cannot be undone."
        if await self._password_is_right() and await prompts.ask(f"Delete {name}?", warning, "Delete for ever"):
            await self._app_state.sign_out()
            await prompts.run(partial(self._accounts.delete, name, password), "Deleting the account")
            self._app_state.list_accounts()
            prompts.say("Account deleted")

    async def _password_is_right(self) -> bool:
        def check() -> bool:
            self._accounts.check_password(self.name.text, self.password.text)
            return True

        return bool(await self._attempt(check, "Checking your password", self.password))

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

    async def _enter_with_new_code(self, code: str | None, password: str) -> None:
        if code:
            self._app_state.recovery_code = code  # first: it must be seen even if signing in then fails
            self._app_state.list_accounts()
            await self._app_state.enter(partial(self._accounts.login, self.name.text.strip(), password))
