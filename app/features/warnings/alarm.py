"""When a warning interrupts: once for each episode, again after a snooze, and at night until it is answered."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from app.shared import formatting
from app.shared.observable import Observable
from glucose_core.forecast.result import Alert, Forecast
from glucose_core.settings import Settings

OVER_WHEN_CLEAR_FOR = timedelta(minutes=15)  # as the consensus ends a low event
OVER_WHEN_UNSEEN_FOR = timedelta(minutes=30)  # with no fresh reading to say that it went on
LIKELY_TENTHS = 5  # a smaller chance is worth a warning, but is not called likely
SNOOZE_MIN = {"low": 15, "high": 60}


@dataclass(frozen=True)
class Episode:
    alert: Alert
    reading: tuple[datetime, float]  # the newest reading behind it
    last_seen: datetime
    clear_since: datetime | None = None
    snoozed_until: datetime | None = None


def is_night(now: datetime, settings: Settings) -> bool:
    local = now.astimezone()
    length = (settings.night_until - settings.night_from) % 1440 or 1440
    return settings.night_mode and (local.hour * 60 + local.minute - settings.night_from) % 1440 < length


def warning_words(alert: Alert, forecast: Forecast, settings: Settings, *, brief: bool = False) -> tuple[str, str]:
    """A title and a sentence. Neither names an amount of food or insulin."""
    is_low = alert.kind == "low"
    line_mgdl = settings.warn_low_mgdl if is_low else settings.warn_high_mgdl
    past = f"{'below' if is_low else 'above'} {settings.unit.rounded(line_mgdl)} {settings.unit}"
    word = alert.kind.capitalize()
    if forecast.reading_mgdl < line_mgdl if is_low else forecast.reading_mgdl > line_mgdl:
        if settings.unit.as_typed(forecast.reading_mgdl) == settings.unit.rounded(line_mgdl):
            past = f"{settings.unit.rounded(line_mgdl)} {settings.unit}"  # 13.9 mmol/L is a hair above 250 mg/dL
        return f"{word} now", f"Your reading at {formatting.clock(forecast.reading_time, settings)} was {past}."
    tenths = min(max(round(10 * alert.probability), 1), 9)
    when = formatting.clock(alert.expected, settings)
    title = f"{word} {'likely' if tenths >= LIKELY_TENTHS else 'possible'} within 30 minutes"
    chance = "" if brief else f" The chance is about {tenths} in 10."
    return title, f"You may be {past} at about {when}.{chance}"


class Alarm(Observable):
    def __init__(self) -> None:
        super().__init__()
        self.episode: Episode | None = None
        self.pending = False  # it has interrupted and has not been answered
        self.insistent = False  # night mode: it repeats while pending
        self.rings = 0
        self._imported: datetime | None = None

    def observe(self, forecast: Forecast | None, now: datetime, settings: Settings, *, imported: bool = False) -> None:
        """`forecast` is None unless it is current. A reading that came from a file never interrupts."""
        known = self.episode.reading[0] if self.episode else None
        if imported and forecast and forecast.reading_time != known:
            self._imported = forecast.reading_time
        if forecast is None:
            self.pending = self.pending and self.insistent  # a sleeper has still to be woken
        elif forecast.warning is None:
            self._clear(forecast, now)
        elif forecast.reading_time != self._imported or self.pending:
            self._warn(forecast.warning, forecast, now, settings)

    def acknowledge(self) -> None:
        self.pending = False

    def snooze(self, now: datetime) -> None:
        if self.episode:
            until = now + timedelta(minutes=SNOOZE_MIN[self.episode.alert.kind])
            self.episode = replace(self.episode, snoozed_until=until)
        self.pending = False

    def _clear(self, forecast: Forecast, now: datetime) -> None:
        episode = self.episode
        if episode is None:
            return
        reading = (forecast.reading_time, forecast.reading_mgdl)
        if reading[0] <= episode.reading[0] and reading != episode.reading:
            self.episode, self.pending = None, False  # its reading was a mistake, so a real one must still sound
        else:
            self.episode = replace(episode, clear_since=episode.clear_since or now)
            self.pending = self.pending and self.insistent

    def _warn(self, alert: Alert, forecast: Forecast, now: datetime, settings: Settings) -> None:
        before = self.episode
        goes_on = (
            before is not None
            and before.alert.kind == alert.kind
            and abs(now - before.last_seen) < OVER_WHEN_UNSEEN_FOR
            and (before.clear_since is None or now - before.clear_since < OVER_WHEN_CLEAR_FOR)
        )
        until = before.snoozed_until if before and goes_on else None
        wakes = until is not None and now >= until
        reading = (forecast.reading_time, forecast.reading_mgdl)
        self.episode = Episode(alert, reading, now, snoozed_until=None if wakes else until)
        if wakes or not goes_on:
            self.insistent = is_night(now, settings)
            self.pending = True
            self.rings += 1
