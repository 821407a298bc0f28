"""Turning the feed on: the steps in each sensor app, the port and secret, and a test that shows what was found."""

from dataclasses import dataclass
from functools import partial

from app.shared.fields import Field, InputError, all_valid
from app.shared.observable import Observable
from app.shared.single_flight import single_flight
from app.shell.session import Session
from glucose_core.entries import Entry
from glucose_core.i18n import N_, _
from glucose_core.live.address import DEFAULT_PORT, PORTS, Address, FeedError
from glucose_core.live.follower import Follower
from glucose_core.live.replies import GLUCODATAHANDLER, JUGGLUCO, XDRIP

# Translators: the names in quotation marks are the sensor apps' own menu items. Leave them in English.
STEPS = {
    XDRIP: (
        N_("In xDrip+, open Settings, then Inter-app settings."),
        N_("Turn on “xDrip Web Service”. Leave “Open Web Service” off."),
        N_("Come back here and test the connection. No secret is needed."),
    ),
    JUGGLUCO: (
        N_("In Juggluco, open Settings and find “Web server”. Some versions have it under “Exchange data”."),
        N_("Turn the server on, and keep it local to this phone."),
        N_("If you set a secret there, enter it under “Port and secret”. Then test the connection."),
    ),
    GLUCODATAHANDLER: (
        N_("In GlucoDataHandler, open Settings and find where it passes values on to other apps."),
        N_("Turn on its xDrip+ web server."),
        N_("Come back here and test the connection. No secret is needed."),
    ),
}


@dataclass(frozen=True)
class Found:
    """The result of a test. It holds for the address that was tested, whatever has been typed since."""

    address: Address
    app: str
    reading: Entry
    problem: str
    had_another_account: bool


class FeedSetup(Observable):
    def __init__(self, session: Session) -> None:
        super().__init__()
        address = session.feed.choice.address
        self.app = XDRIP  # whose steps are shown
        self.port = Field("" if address.port == DEFAULT_PORT else str(address.port))
        self.secret = Field(address.secret)
        self.shows_address = address != Address()
        self.found: Found | None = None
        self.failure = ""
        self._session = session

    @single_flight
    async def test(self) -> None:
        """Stores nothing."""
        self.found, self.failure = None, ""
        port = self.port.read(_parse_port)
        if not all_valid(self.port):
            return
        address = Address(port or DEFAULT_PORT, self.secret.text.strip())
        try:
            self.found = await self._session.prompts.run(partial(self._look, address), _("Looking for the sensor app"))
        except FeedError as error:
            self.failure, self.shows_address = str(error), True

    @single_flight
    async def turn_on(self) -> None:
        session, found = self._session, self.found
        if found is None:
            return
        if found.had_another_account:
            text = _(
                "Live readings went to another account on this device before. They can go to one account only. "
                "That one stops getting them, and this one gets only the readings from now on."
            )
            if not await session.prompts.ask(
                _("Is {name} wearing this sensor?", name=session.book.name), text, _("Yes, switch")
            ):
                return
        await session.feed.turn_on(found.address)
        self.found = None

    def _look(self, address: Address) -> Found:
        session = self._session
        poll = Follower(address, session.clock, since=session.clock()).poll()
        if poll.newest is None:
            raise FeedError(poll.problem)
        return Found(address, poll.app, poll.newest, poll.problem, session.book.owns_feed() is False)


def _parse_port(text: str) -> int:
    text = text.strip()
    if not (text.isascii() and text.isdigit() and len(text) <= len(str(PORTS[-1])) and int(text) in PORTS):
        raise InputError(
            _("Enter a whole number from {first} to {last}, or leave this empty.", first=PORTS[0], last=PORTS[-1])
        )
    return int(text)
