import pytest

from tests.glucose_core.live.stand_in import SensorApp


@pytest.fixture
def kind():
    """Parametrize this to run a test against another sensor app."""
    return "xDrip+"


@pytest.fixture
def sensor_app(kind):
    with SensorApp(kind) as app:
        yield app
