"""What becomes of the person who is signed in when the app changes to another (safety rule 9)."""

from app.features.warnings.levels import Level
from app.shell.app_state import AppState
from app.shell.session import Session
from glucose_core.i18n import _


def consequences(session: Session) -> str:
    name = session.book.name
    if session.book.is_demo:
        return _("The demo will be closed, and nothing of it is kept.")
    if session.feed.following:
        return _(
            "{name} will be signed out, and will get no warnings, reminders or live readings until signing in "
            "again. The missed readings are filled in then, and never go to anyone else.",
            name=name,
        )
    return _("{name} will be signed out, and will get no warnings or reminders until signing in again.", name=name)


async def may_leave(session: Session) -> bool:
    """Changing person ends the warning of a low, so that needs a yes."""
    if session.book.is_demo or session.alarm.level < Level.POSSIBLE:
        return True
    title = _("{name} has a low warning", name=session.book.name)
    text = _("If you change person now, Glucast will not repeat it or ask for a new reading.")
    return await session.prompts.ask(title, text, _("Change anyway"))


async def sign_out_if_sure(app_state: AppState) -> None:
    session = app_state.session
    if session and session.alarm.level >= Level.POSSIBLE and session.alarm.due and not session.book.is_demo:
        text = _("Signing out ends it, and Glucast cannot warn you again until you sign in.")
        if not await session.prompts.ask(_("A low warning is on"), text, _("Sign out")):
            return
    await app_state.sign_out()
