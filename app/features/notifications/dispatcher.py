"""Keeps the system's notifications in step with a session."""

import asyncio
import contextlib
import zlib
from datetime import datetime, timedelta

from app.device.notifier import Notification, Notifier, NotifierError, Permission
from app.device.outputs import Device
from app.features.notifications import plan
from app.features.notifications.choices import NotificationChoices, read_choices
from app.shared.watch import Watch
from app.shell.session import Session
from glucose_core.errors import GlucastError
from glucose_core.forecast.result import FRESH_FOR, Forecast

TRIAL_NUMBER = 2
TRIAL_AFTER = timedelta(minutes=1)
NUMBERS_PER_ACCOUNT = 100
FORECAST_REACH = timedelta(hours=2)
TOO_SOON = timedelta(seconds=1)  # Android refuses a time that has passed when the call reaches it


class Dispatcher:
    def __init__(self, session: Session, device: Device, notifier: Notifier) -> None:
        self._session, self._device, self._notifier = session, device, notifier
        self._name = session.book.name
        # Each account has its own numbers, so that signing in does not cancel what another is waiting for.
        self._first_number = NUMBERS_PER_ACCOUNT * (1 + zlib.crc32(self._name.encode()) % 2**24)
        self._sent: dict[int, Notification | None] = dict.fromkeys(plan.SLOTS)  # None may be left from an earlier run
        self._permission = Permission.UNKNOWN
        self._rings = 0
        self._choices = NotificationChoices()
        self._forecast: Forecast | None = None
        self._forecast_revision: object = None
        self._following_since: datetime | None = None
        self._running: bool | None = None

    async def run(self) -> None:
        session, device = self._session, self._device
        watch = Watch(session, session.alarm, device, session.feed)
        while True:
            try:
                await self._update()
                device.notifier_failed = False
            except NotifierError:  # the next change tries again, and one comes every minute
                device.notifier_failed = True
            await watch.changed()

    async def withdraw(self) -> None:
        """The person has signed out."""
        with contextlib.suppress(NotifierError):
            for slot in list(self._sent):
                await self._cancel(slot)
            await self._notifier.keep_running(None)

    async def _update(self) -> None:
        before = self._permission
        self._device.permission = self._permission = await self._notifier.permission()
        if self._session.book.is_demo:  # a simulated low must not follow anyone out of the app
            return
        if before is not self._permission:  # what was inexact can now be exact
            self._sent = {
                slot: sent if _has_come(sent, self._session.clock()) else None for slot, sent in self._sent.items()
            }
        situation = await self._situation()
        failures = []
        for step in (self._show_warning, self._schedule, self._keep_running):
            try:
                await step(situation)
            except NotifierError as error:
                failures.append(error)
        if failures:
            raise failures[0]

    async def _situation(self) -> plan.Situation:
        session = self._session
        with contextlib.suppress(GlucastError):  # what was last read still holds
            self._choices = await asyncio.to_thread(read_choices, session.book)
            await self._keep_forecast()
        now = session.clock()
        self._following_since = (self._following_since or now) if session.feed.following else None
        heard = self._following_since and max(self._following_since, session.feed.last_reading or self._following_since)
        return plan.Situation(
            self._name,
            now,
            session.snapshot,
            session.settings,
            self._choices,
            session.alarm.episode,
            self._forecast,
            heard,
            session.alarm.armed,
        )

    async def _keep_forecast(self) -> None:
        """Once for each change of the log, so that its times stay put and outlast its 20 minutes on screen."""
        session = self._session
        snapshot, forecast = session.snapshot, session.forecast
        if snapshot.failure or snapshot.revision == self._forecast_revision:
            return
        reading = snapshot.reading
        if forecast is None and reading and FRESH_FOR < snapshot.time - reading.time < FRESH_FOR + FORECAST_REACH:
            forecast = await asyncio.to_thread(session.book.forecast, reading.time + FRESH_FOR)
        self._forecast, self._forecast_revision = forecast, snapshot.revision

    async def _show_warning(self, situation: plan.Situation) -> None:
        alarm = self._session.alarm
        if not alarm.pending or alarm.episode is None:
            await self._cancel(plan.WARNING_SLOT)
        elif (rings := alarm.rings) != self._rings and self._device.permission is not Permission.MISSING:
            warning = plan.warning_now(situation, alarm.episode, in_front=self._device.in_front)
            await self._post(plan.WARNING_SLOT, warning)
            self._rings = rings

    async def _schedule(self, situation: plan.Situation) -> None:
        wanted = plan.scheduled(situation)
        if not situation.snapshot.failure:  # a log that cannot be read has settled nothing
            for slot in self._sent.keys() - wanted.keys() - {plan.WARNING_SLOT}:
                await self._cancel(slot)
        for slot, notification in wanted.items():
            sent, now = self._sent.get(slot), self._session.clock()
            if sent == notification:
                continue
            # Posting replaces one that is waiting, but leaves one on show that has since been settled.
            if sent is None:
                is_outdated = not _has_come(notification, now)
            else:
                is_outdated = sent.at != notification.at and (_has_come(sent, now) or _has_come(notification, now))
            if is_outdated:
                await self._cancel(slot)
            if _has_come(notification, now):
                self._sent[slot] = notification
            else:
                await self._post(slot, notification)

    async def _keep_running(self, situation: plan.Situation) -> None:
        """Android lets the service start only while the app is in front."""
        following = situation.feed_heard is not None
        if following == self._running or (following and not self._device.in_front):
            return
        try:
            await self._notifier.keep_running(plan.following_notice() if following else None)
            self._running = following
        except NotifierError:
            self._running = None
        self._device.background_failed = following and not self._running

    async def _post(self, slot: int, notification: Notification) -> None:
        self._sent[slot] = None  # should the call be cut short, it may have arrived
        await self._notifier.post(self._first_number + slot, notification)
        self._sent[slot] = notification

    async def _cancel(self, slot: int) -> None:
        if slot in self._sent:
            await self._notifier.cancel(self._first_number + slot)
            del self._sent[slot]


async def send_trial(session: Session, notifier: Notifier) -> None:
    await notifier.post(TRIAL_NUMBER, plan.trial_warning(session.clock() + TRIAL_AFTER, session.settings))


def _has_come(notification: Notification | None, now: datetime) -> bool:
    return notification is not None and (notification.at is None or notification.at <= now + TOO_SOON)
