import pytest
from PIL import ImageFont

from app.features.report.accuracy.screen import TITLE
from app.shared.widgets.theme import LIGHT, TOUCH, theme
from app.shell.destinations import DATA, PREFERENCES, TABS
from app.shell.frame import ACCOUNT_WIDTH
from glucose_core.i18n import LANGUAGES, _, speaking
from tests.browser.server import ROOT

ROOM = 360 - 72 - 16  # a small phone, less the back button and the margin
TAB_ROOM = 360 - ACCOUNT_WIDTH - 2 * 16
LARGEST_TITLE_SCALE = 1.34  # Flutter's limit in a title bar
OTHER_PAGES = ("New entry", "Edit entry", "Several readings", "Basal schedule", "Account", TITLE)


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_title_fits_a_small_phone_with_large_text(language):
    size = theme(LIGHT).text_theme.title_large.size * LARGEST_TITLE_SCALE
    font = ImageFont.truetype(ROOT / "glucose_core/analysis/pdf/fonts/Inter-SemiBold.ttf", size)
    with speaking(language):
        titles = [_(title) for title in (*(page.title for page in (*PREFERENCES, *DATA)), *OTHER_PAGES)]
        rooms = dict.fromkeys(titles, ROOM) | {_(tab.title): TAB_ROOM - TOUCH * (tab is TABS[0]) for tab in TABS}
    assert [title for title, room in rooms.items() if font.getlength(title) > room] == []
