"""The choice of language, and the safety notice with its English original."""

import contextlib
from collections.abc import Sequence
from pathlib import Path

import flet as ft

from app.features.language.choice import AUTOMATIC, LanguageChoice
from app.shared.formatting import NOTICE
from app.shared.widgets.buttons import choices, text_button
from app.shared.widgets.hooks import component, use_observe
from app.shared.widgets.layout import muted, notice, stack
from glucose_core import i18n
from glucose_core.i18n import ENGLISH, LANGUAGES, _

CHOICE = "language"


def attach_language(page: ft.Page, data_dir: Path) -> LanguageChoice:
    """From now on, all that runs for this page speaks its language."""
    choice = LanguageChoice(data_dir)
    page.session.store.set(CHOICE, choice)
    i18n.follow(_language_of_page)
    page.on_locale_change = lambda event: _follow(choice, event.locales)
    return choice


async def ask_device_language(page: ft.Page) -> None:
    with contextlib.suppress(RuntimeError, TimeoutError):  # English, or the choice, still works
        if info := await page.get_device_info():
            _follow(page.session.store.get(CHOICE), info.locales)


def use_language() -> str:
    """Redraws the component when the language changes, and sets that of Flutter's own date picker."""
    choice = _choice()
    use_observe(choice)

    def apply() -> None:
        locale = ft.Locale(choice.code)
        ft.context.page.locale_configuration = ft.LocaleConfiguration([locale], locale)

    ft.use_effect(apply, [choice.code])
    return choice.code


@component
def LanguagePicker() -> ft.Control:
    choice = _choice()
    use_observe(choice)
    return stack(
        choices(_("Language"), {AUTOMATIC: _("Automatic"), **LANGUAGES}, choice.chosen, choice.choose),
        None if choice.code == ENGLISH else muted(_translation_note()),
        spacing=8,
    )


@component
def SafetyNotice(*, quiet: bool = False) -> ft.Control:
    """`quiet` is small print without a box."""
    in_english, show_english = ft.use_state(False)
    is_translated = i18n.language() != ENGLISH
    text = _(NOTICE)
    if is_translated:
        text = NOTICE if in_english else f"{text} {_translation_note()}"
    label = LANGUAGES[i18n.language()] if in_english else "Read this in English"  # not translated
    return stack(
        muted(text, centred=True) if quiet else notice(text),
        text_button(label, lambda: show_english(not in_english), icon=ft.Icons.TRANSLATE) if is_translated else None,
        spacing=0,
    )


def _translation_note() -> str:
    return _("This translation was made by a language model. No native speaker has checked it.")


def _choice() -> LanguageChoice:
    choice: LanguageChoice = ft.context.page.session.store.get(CHOICE)
    return choice


def _follow(choice: LanguageChoice, locales: Sequence[ft.Locale]) -> None:
    choice.follow_device(locale.language_code or "" for locale in locales)


def _language_of_page() -> str | None:
    """Flet keeps the page in a context variable, which tasks and worker threads inherit."""
    try:
        choice = _choice()
    except RuntimeError:  # outside any page, or after its end
        return None
    return choice.code if choice else None
