"""Where the sensor app listens, and what can go wrong there. Importing this loads no network library."""

from dataclasses import dataclass, field

from glucose_core.errors import GlucastError
from glucose_core.i18n import _

DEFAULT_PORT = 17580  # of xDrip+, Juggluco and GlucoDataHandler alike
PORTS = range(1, 65536)


class FeedError(GlucastError):
    """The sensor app could not be read."""


@dataclass(frozen=True)
class Address:
    """It has no host, because that is always this device."""

    port: int = DEFAULT_PORT
    secret: str = field(default="", repr=False)

    def __post_init__(self) -> None:
        if type(self.port) is not int or self.port not in PORTS:
            raise FeedError(
                _("The port must be a whole number from {first} to {last}.", first=PORTS[0], last=PORTS[-1])
            )
