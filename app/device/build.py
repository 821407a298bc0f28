"""Which build of Glucast this is."""

import os
from pathlib import Path

from glucose_core.i18n import _

# `flet build` leaves this file out, unless it builds the variant that has Android's INTERNET permission.
LIVE_MARKER = Path(__file__).with_name("live_build.txt")


def can_open_sockets() -> bool:
    """Whether a sensor app on this device can be reached."""
    return not why_no_live_readings()


def why_no_live_readings() -> str:
    """Sentences for the person, or nothing where live readings can be had."""
    system = os.environ.get("FLET_PLATFORM")  # only Flet's own runtime sets it
    if system == "ios":
        return _(
            "On an iPhone or iPad, no sensor app offers its readings to Glucast. Live readings can be had in "
            "the live version of Glucast for Android."
        )
    if system == "android" and not LIVE_MARKER.exists():
        return _(
            "This version of Glucast has no network permission, so Android does not let it reach a sensor "
            "app, even on this phone. For live readings, install the live version of Glucast over this one. "
            "It is offered where you got this version, and it keeps your accounts."
        )
    return ""
