import pytest

from tests.glucose_core.exchange.files import read


@pytest.mark.parametrize(
    ("clocks", "warned"),
    [
        (("07:05", "22:05", "02:30"), ["Line 4 has no date and seems to be after midnight, so it may be a day early."]),
        (
            ("7:05", "12:30", "6:30"),
            ["The times step back at line 4, and none is in the afternoon. They may lack “pm”."],
        ),
        (("22:05", "07:05", "02:30"), []),
        (("07:05", "18:00", "12:30"), []),
        (("7:05 am", "12:30 pm", "6:30 pm"), []),
    ],
)
def test_times_that_step_back_within_a_day_are_warned_of_if_they_seem_misplaced(clocks, warned):
    rows = "".join(f"{'' if at else '2025-03-14'},{clock},4\n" for at, clock in enumerate(clocks))
    assert list(read(f"Date,Time,Bolus\n{rows}").warnings) == warned
