"""The live build in the background, against a stand-in sensor app."""

import contextlib
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from app.features.live.feed import PREFERENCE, FeedChoice
from app.features.notifications.plan import STOPPED
from glucose_core.live.address import Address
from tests.conftest import NAME, PASSWORD
from tests.phone.shell import until
from tests.phone.system import NOTIFICATIONS
from tests.phone.test_notifications import comes

pytestmark = pytest.mark.anyio


@pytest.fixture
def measure(handset):
    """Makes an account that follows a sensor app. Call it to give that app a reading of now."""
    readings = []

    class SensorApp(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(json.dumps(readings if "sgv" in self.path else []).encode())

    def measure(mgdl):
        readings.insert(0, {"date": int(handset.clock().timestamp() * 1000), "sgv": mgdl, "type": "sgv"})

    with ThreadingHTTPServer(("127.0.0.1", 0), SensorApp) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        handset.create_account()
        with contextlib.closing(handset.accounts.login(NAME, PASSWORD)) as book:
            book.save_preference(PREFERENCE, FeedChoice(True, Address(server.server_port)).stored())
            book.claim_feed()
        measure(100)
        yield measure
        server.shutdown()


async def signed_in(handset):
    shell = await handset.open()
    await shell.sign_in(NAME, PASSWORD)
    return shell


async def test_each_reading_pushes_back_the_notice_that_android_gives_if_the_app_is_killed(handset, measure):
    shell = await signed_in(handset)
    service = await until(lambda: handset.system.foreground_service)
    assert (service["foreground_service_types"], service["start_type"]) == (["special_use"], "start_not_sticky")
    assert (service["ongoing"], service["play_sound"]) == (True, False)
    await shell.go_home()
    for mgdl in (101, 100, 102, 101, 100):
        handset.pass_time(5)
        measure(mgdl)
        handset.pass_time(0.25)  # a poll is due
        await comes(handset, STOPPED, 19.75)
    assert not handset.system.shown
    assert len(shell.called(NOTIFICATIONS, "start_foreground_service")) == 1

    await handset.kill()
    handset.pass_time(21)
    (shown,) = handset.system.shown.values()
    assert (shown["title"], shown["channel_id"]) == (STOPPED, "warnings")
    await signed_in(handset)
    await until(lambda: not handset.system.shown)


async def test_a_low_from_the_feed_is_notified_in_the_background(handset, measure):
    shell = await signed_in(handset)
    await shell.see("Reading: 100")
    await shell.go_home()
    handset.pass_time(15)
    measure(66)
    handset.pass_time(0.25)
    (shown,) = (await until(lambda: handset.system.shown)).values()
    assert (shown["title"], shown["channel_id"]) == ("Low warning", "warnings")


async def test_back_does_not_end_the_following_and_signing_out_does(handset, measure):
    shell = await signed_in(handset)
    await comes(handset, STOPPED, 20)
    await shell.press_back()
    assert not shell.ended
    await shell.see("Leave with Home instead")
    await until(lambda: handset.system.foreground_service)
    await shell.menu("Sign out")
    await until(lambda: not handset.system.foreground_service and not handset.system.scheduled)


async def test_a_service_that_android_refuses_is_owned_up_to_and_readings_still_come(handset, measure):
    handset.system.broken["start_foreground_service"] = lambda: "error:ForegroundServiceStartNotAllowedException"
    shell = await signed_in(handset)
    await shell.see("Reading: 100")
    await shell.see("Android has not let Glucast run in the background")
    await comes(handset, STOPPED, 20)
    handset.system.broken.clear()
    await shell.come_back()
    await shell.see_no("has not let Glucast run")


async def test_the_default_build_starts_no_service(handset, measure, monkeypatch):
    monkeypatch.setattr("app.device.build.LIVE_MARKER", handset.container / "absent")
    shell = await signed_in(handset)
    await until(lambda: shell.called(NOTIFICATIONS, "stop_foreground_service"))
    assert not handset.system.foreground_service
    assert not handset.system.scheduled
