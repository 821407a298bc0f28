from dataclasses import replace

from app.features.warnings.messages import warning_words
from glucose_core.settings import Settings
from glucose_core.units import Unit
from tests.app.people import made_up_forecast

DAY = Settings()


def test_the_words_tell_a_coming_low_from_a_present_one():
    coming, present = (made_up_forecast(reading=mgdl, warning="low") for mgdl in (90, 65))
    assert warning_words(coming.warning, coming, DAY) == (
        "Low likely within 30 minutes",
        "You may be below 70 mg/dL at about 12:20. The chance is about 8 in 10.",
    )
    assert warning_words(present.warning, present, DAY)[0] == "Low now"


def test_a_reading_that_shows_as_the_level_itself_is_not_said_to_be_above_it():
    forecast = made_up_forecast(reading=Unit.MMOL.to_mgdl(13.9), warning="high")
    assert warning_words(forecast.warning, forecast, Settings(unit=Unit.MMOL))[1].endswith("was 13.9 mmol/L.")


def test_a_small_chance_is_not_called_likely():
    forecast = made_up_forecast(warning="low")
    title, text = warning_words(replace(forecast.warning, probability=0.22), forecast, DAY)
    assert (title, text[-14:]) == ("Low possible within 30 minutes", "about 2 in 10.")
