import pytest

from app.shared.formatting import nearest_arrow


@pytest.mark.parametrize(("rate", "arrow"), [(0.9, 0), (-1.1, -1.5), (2.4, 2.5), (-9, -3.5)])
def test_a_rate_gets_the_arrow_that_a_sensor_would_show(rate, arrow):
    assert nearest_arrow(rate) == arrow
