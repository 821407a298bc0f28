"""Which notifications should be shown or waiting, and what they say.

They are handed to the system ahead of time, so that they come even if the app is then closed. None
holds a name or a value unless the person has chosen that, and none proposes a dose (safety rule 1).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from app.device.notifier import Channel, Notification
from app.features.notifications.choices import NotificationChoices
from app.features.now.snapshot import NowSnapshot
from app.features.warnings.alarm import is_night
from app.features.warnings.episode import Episode
from app.features.warnings.levels import Level
from app.features.warnings.messages import CHECK, short_title, warning_message
from app.shared import formatting
from glucose_core.forecast.result import FRESH_FOR, Forecast
from glucose_core.i18n import N_, _
from glucose_core.settings import Settings

# A slot holds one notification at a time.
WARNING_SLOT, FORECAST_SLOT, LOOK_AGAIN_SLOT, STOPPED_SLOT = range(4)
RECHECK_SLOTS = dict(enumerate((0, 5, 15, 30), start=10))  # minutes after the recheck is due, while a low lasts
LONG_ACTING_SLOTS = range(20, 23)  # the next doses, in case the app is not opened between them
SLOTS = (WARNING_SLOT, FORECAST_SLOT, LOOK_AGAIN_SLOT, STOPPED_SLOT, *RECHECK_SLOTS, *LONG_ACTING_SLOTS)

HEAD_START = timedelta(seconds=15)  # an app that is still running sounds first, and puts the notification off
CLOSE_TOGETHER = timedelta(minutes=15)  # one request to check does for both
STOPPED = N_("Glucast has stopped")
LONG_ACTING = N_("Long-acting insulin")
EARLIER = {Level.HIGH: N_("There was a high warning earlier."), Level.NO_READINGS: N_("Live readings have stopped.")}


@dataclass(frozen=True)
class Situation:
    name: str
    now: datetime
    snapshot: NowSnapshot
    settings: Settings
    choices: NotificationChoices
    episode: Episode | None = None
    forecast: Forecast | None = None  # as it was made for the newest entry, however long ago
    feed_heard: datetime | None = None  # the time of its last reading, or of its start; None without a feed
    armed: bool = False


def scheduled(situation: Situation) -> dict[int, Notification]:
    return dict((*_rechecks(situation), *_forecast_low(situation), *_stopped(situation), *_long_acting(situation)))


def warning_now(situation: Situation, episode: Episode, *, in_front: bool) -> Notification:
    """In front, the app plays its own sound, and the notification is there to vibrate."""
    audible = not in_front and (episode.insistent or situation.settings.sound)
    channel = Channel.WARNING if audible else Channel.VIBRATION
    message = warning_message(episode, situation.snapshot, situation.now, situation.settings)
    if situation.choices.details:
        return Notification(message.title, f"{situation.name}: {message.text}", channel)
    return Notification(short_title(episode, message, locked=True), _("Open Glucast to see it."), channel)


def following_notice() -> Notification:
    title = _("Glucast is following your sensor app")
    return Notification(title, _("Swiping Glucast away stops its warnings."), Channel.REMINDER)


def trial_warning(at: datetime, settings: Settings) -> Notification:
    text = _("This is only a test. A real warning would reach you in the same way.")
    return Notification(_("Test warning"), text, _channel(at, settings), at)


def _rechecks(situation: Situation) -> Iterator[tuple[int, Notification]]:
    episode = situation.episode
    if episode is None or episode.due is None:
        return
    text = _(EARLIER[episode.level]) if episode.level in EARLIER else _("There was a low warning earlier.")
    for slot, minutes in RECHECK_SLOTS.items():
        if minutes == 0 or episode.level >= Level.LOW:
            yield slot, _warning(situation, _(CHECK), text, episode.due + HEAD_START + timedelta(minutes=minutes))


def _forecast_low(situation: Situation) -> Iterator[tuple[int, Notification]]:
    """With live readings the alarm itself follows the fall, and a low that has begun has its rechecks."""
    forecast, is_low = situation.forecast, situation.episode is not None and situation.episode.level >= Level.LOW
    if forecast is None or not situation.choices.forecast_lows or situation.feed_heard or is_low:
        return
    untreated_low = forecast.no_food_low if forecast.no_food_leads else None
    low_at = min(filter(None, [forecast.low_ahead, untreated_low]), default=None)
    if low_at:
        yield FORECAST_SLOT, _warning(situation, _(CHECK), _("By your last forecast, you may be low now."), low_at)
    if forecast.look_again and (low_at is None or forecast.look_again < low_at - CLOSE_TOGETHER):
        text = _("At your last entry, a low was more likely than usual.")
        yield LOOK_AGAIN_SLOT, _warning(situation, _(CHECK), text, forecast.look_again)


def _stopped(situation: Situation) -> Iterator[tuple[int, Notification]]:
    if situation.feed_heard:
        at = situation.feed_heard + FRESH_FOR + HEAD_START
        text = _("No readings are arriving, so it cannot warn you. Open Glucast and your sensor app.")
        yield STOPPED_SLOT, _warning(situation, _(STOPPED), text, at)


def _long_acting(situation: Situation) -> Iterator[tuple[int, Notification]]:
    habit, settings = situation.snapshot.long_acting, situation.settings
    if habit is None or not situation.choices.long_acting or settings.therapy != "pens":
        return
    text = _("It is your usual time, and no dose has been entered. If you have already taken it, enter it in Glucast.")
    if situation.choices.details:
        text = f"{situation.name}: {text}"
    missed = max(0, (situation.now - habit.due) // habit.interval)
    for dose in range(missed, missed + len(LONG_ACTING_SLOTS)):
        slot = LONG_ACTING_SLOTS[dose % len(LONG_ACTING_SLOTS)]
        yield slot, Notification(_(LONG_ACTING), text, Channel.REMINDER, habit.due + dose * habit.interval)


def _warning(situation: Situation, title: str, text: str, at: datetime) -> Notification:
    reading, settings = situation.snapshot.reading, situation.settings
    if situation.choices.details and reading:
        value, when = formatting.reading(reading, settings), formatting.clock(reading.time, settings)
        last = _("The last reading was {value} {unit} at {time}.", value=value, unit=settings.unit, time=when)
        text = f"{situation.name}: {text} {last}"
    insistent = situation.armed or (situation.episode is not None and situation.episode.insistent)
    return Notification(title, text, Channel.WARNING if insistent else _channel(at, settings), at)


def _channel(at: datetime, settings: Settings) -> Channel:
    return Channel.WARNING if settings.sound or is_night(at, settings) else Channel.VIBRATION
