from app.shared.charts.drawing import Tone
from app.shared.levels import level_tone
from glucose_core.settings import Settings
from glucose_core.units import Unit

SETTINGS = Settings()


def test_a_number_never_contradicts_its_label():
    assert [level_tone(mgdl, SETTINGS) for mgdl in (69.4, 69.6, 180.4, 181)] == [
        Tone.LOW,
        Tone.INK,
        Tone.INK,
        Tone.HIGH,
    ]
    assert level_tone(Unit.MMOL.to_mgdl(10), Settings(unit=Unit.MMOL)) is Tone.INK
