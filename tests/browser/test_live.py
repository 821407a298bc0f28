import re
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.rigged_app import move_clock
from tests.glucose_core.live.stand_in import APPS, SensorApp

pytestmark = pytest.mark.browser


def connect(phone, sensor_app, kind):
    phone.menu("Live readings")
    phone.tap(kind)
    phone.tap("Port and secret")
    phone.type("Port", str(sensor_app.port))
    phone.tap("Test the connection")
    phone.see(f"Found {kind}")
    phone.see("Its newest reading: 131 mg/dL")
    phone.tap("This is my sensor")
    phone.see("Live readings are on")
    phone.back(2)
    phone.see(f"Live from {kind}")


@pytest.mark.parametrize("kind", APPS)
def test_readings_arrive_a_low_is_warned_of_the_feed_drops_and_the_gap_is_filled(rigged, kind):
    phone, start, sent = rigged, datetime.now(UTC).replace(microsecond=0), []
    book = phone.sign_in_with([])

    def send(first_min, values):
        for step, mgdl in enumerate(values):
            sensor_app.read(start + timedelta(minutes=first_min + 5 * step), mgdl)
        sent.extend(values)

    with SensorApp(kind) as sensor_app:
        send(-60, [131] * 13)
        connect(phone, sensor_app, kind)

        move_clock(phone.server, 25)
        send(5, [120, 106, 92, 79, 66])
        move_clock(phone.server, 26)
        phone.see(re.compile("Low now.*66 mg/dL|66 mg/dL.*[Ll]ow"))
        phone.page.wait_for_function("window.played.length > 0")

        sensor_app.stop()
        move_clock(phone.server, 66)
        phone.see("Live readings have stopped")
        send(30, [64, 70, 81, 93, 102, 109, 114, 117])
        sensor_app.start()
        move_clock(phone.server, 67)
        phone.see(re.compile(f"Live from {re.escape(kind)}, [23] min ago"))
        phone.see_no("Live readings have stopped")
        assert [entry.value for entry in book.entries()] == sent
    book.close()


def test_a_tab_that_loses_its_server_during_live_readings_sounds_by_itself(phone):
    phone.sign_in_with([]).close()
    with SensorApp("xDrip+") as sensor_app:
        sensor_app.read(datetime.now(UTC), 131)
        connect(phone, sensor_app, "xDrip+")
        phone.server.process.kill()
        dialog = phone.page.locator("dialog")
        expect(dialog).to_contain_text("Glucast has stopped")
        phone.page.wait_for_function("played.some(source => source.startsWith('blob:'))")
        dialog.get_by_role("button").click()
        expect(dialog).to_have_count(0)
