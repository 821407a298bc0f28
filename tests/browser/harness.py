"""Start the app and drive it in Chromium as a phone, by its accessibility tree, with no network."""

import contextlib
import os
import re
import shutil
import time
from datetime import date
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect, sync_playwright

from glucose_core import Accounts
from glucose_core.settings import Settings
from tests.browser.server import ROOT, Server
from tests.conftest import NAME, PASSWORD

__all__ = ["NAME", "PASSWORD", "ROOT", "NoChromiumError", "Phone", "Server", "chromium"]

PHONE = (390, 844)
FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--mute-audio"]
PATIENCE_MS = int(os.environ.get("GLUCAST_PATIENCE_S", "40")) * 1000
# Notes every sound that the page starts, since a test cannot hear.
LISTEN = """
window.played = [];
const play = HTMLMediaElement.prototype.play;
HTMLMediaElement.prototype.play = function () { window.played.push(this.src); return play.call(this); };
"""
# Flutter drops a scripted click within 50 ms of a real pointer's release, as that pointer's own. This holds it back.
SPACE_CLICKS = """
let released = -Infinity;
addEventListener("pointerup", event => { released = event.timeStamp; }, true);
addEventListener("click", event => {
    const node = event.target, wait = released + 60 - event.timeStamp;
    if (event.isTrusted || wait <= 0) return;
    event.stopImmediatePropagation();
    setTimeout(() => node.click(), wait);
}, true);
"""
expect.set_options(timeout=PATIENCE_MS)


class NoChromiumError(Exception):
    pass


@contextlib.contextmanager
def chromium():
    with sync_playwright() as playwright:
        names = ("chromium", "chromium-browser", "google-chrome", playwright.chromium.executable_path)
        program = next(filter(None, map(shutil.which, names)), None)
        if program is None:
            raise NoChromiumError("Chromium is not installed; `playwright install chromium` gets it")
        browser = playwright.chromium.launch(executable_path=program, args=FLAGS)
        yield browser
        browser.close()


class Phone:
    """One browser window. `page` is Playwright's, for anything not covered here."""

    def __init__(
        self,
        browser,
        server,
        size=PHONE,
        *,
        dark=False,
        text_scale=1,
        pixel_ratio=1,
        context=None,
        path="",
        motion=False,
    ):
        self.server = server
        self.blocked = []
        self.context = context or browser.new_context(
            viewport={"width": size[0], "height": size[1]},
            device_scale_factor=pixel_ratio,
            color_scheme="dark" if dark else "light",
            locale="en-GB",
            reduced_motion="no-preference" if motion else "reduce",
            service_workers="block",
        )
        self.context.set_default_timeout(PATIENCE_MS)
        self.context.route(lambda url: url.startswith("http") and urlsplit(url).hostname != "127.0.0.1", self._block)
        self.page = self.context.new_page()
        self.page.add_init_script(LISTEN + SPACE_CLICKS)
        self._sent = []
        self.page.on("websocket", self._note_sent)
        self.open(path)
        if text_scale != 1:
            self.scale_text(text_scale)

    def _note_sent(self, socket):
        """Keeps what the page tells Flet. The page's other socket, for notifications, carries no input."""
        if urlsplit(socket.url).path == "/ws":
            socket.on("framesent", lambda frame: self._sent.append(frame))

    def _block(self, route):
        self.blocked.append(route.request.url)
        route.abort()

    def open(self, path=""):
        self.page.goto(self.server.url + path)
        # Flutter paints a canvas; this hidden button switches on the accessibility tree.
        self.page.locator("flt-semantics-placeholder").dispatch_event("click")

    def restart(self):
        """The page leaves first, or it would reconnect and begin a session that the reload cuts short."""
        self.page.goto("about:blank")
        self.server.stop()
        self.server.start()
        self.open()

    def close(self):
        crashed = self.page.get_by_text("Error running app").count()
        self.context.close()
        assert not crashed, "Flet's error screen is up"
        assert not self.blocked, f"the page tried to reach {self.blocked}"

    # Finding things. A string names a control exactly; a compiled pattern matches part of its name.

    def button(self, name):
        """A button, or a choice, switch or tab."""
        if isinstance(name, re.Pattern):
            name = re.compile(name.pattern.replace("/", r"\/"), name.flags)  # Playwright would end it at a slash
        found = self.page.get_by_role("button", name=name, exact=True)
        for role in ("checkbox", "tab"):
            found = found.or_(self.page.get_by_role(role, name=name, exact=True))
        return found

    def field(self, label):
        return (
            self.page.locator("flt-semantics-host")
            .get_by_label(re.compile(f"^{re.escape(label)}"))
            .and_(self.page.locator("input, textarea"))
        )

    def text(self, words):
        """Whatever says these words, as its text or as its name."""
        host = self.page.locator("flt-semantics-host")
        return host.get_by_text(words).or_(host.get_by_label(words))

    def words(self, part):
        """The whole of what says `part`."""
        return self.text(part).first.evaluate("node => node.ariaLabel || node.textContent")

    def tree(self):
        return self.page.locator("flt-semantics-host").aria_snapshot()

    def sounds(self):
        return [Path(source).name for source in self.page.evaluate("window.played")]

    # Doing things

    def tap(self, name):
        self.button(name).first.dispatch_event("click")  # as a screen reader does, so it need not be scrolled to

    def type(self, label, text):
        """Text that arrives before Flutter has taken the focus is lost, so this types until the app has it."""
        box, deadline = self.field(label), time.monotonic() + PATIENCE_MS / 1000
        if self.value(label) == text:
            return
        self._sent.clear()
        while True:
            box.fill(text)
            for _ in range(3):
                self.frames()
                if any(b"change" in frame and text.encode() in frame for frame in self._sent):
                    return
            assert time.monotonic() < deadline, f"{label} did not take {text!r}"
            box.blur()
            self.frames()
            box.focus()
            self.frames()

    def scale_text(self, scale):
        """Flutter takes the system's text size from the root element."""
        self.page.evaluate(f"document.documentElement.style.fontSize = '{16 * scale}px'")
        self.frames()

    def frames(self):
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def scroll(self, pixels):
        size = self.page.viewport_size
        self.page.mouse.move(size["width"] / 2, size["height"] / 2)
        self.page.mouse.wheel(0, pixels)

    def scroll_to(self, words):
        """For a long list, which holds only the rows near the screen."""
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while not self.text(words).count():
            assert time.monotonic() < deadline, f"{words} never came into view"
            self.scroll(900)
            self.frames()

    def pick_date(self, day):
        """In a picker that is open at today."""
        if day.month != date.today().month:
            self.tap("Previous month")
        self.tap(re.compile(f"^{day.day}, .* {day:%B}"))
        self.see(re.compile(rf"{day:%b} {day.day}\b"))
        self.tap("OK")

    def value(self, label):
        """What a field holds. Flutter puts that in the page only while the field has the focus."""
        self.field(label).focus()
        self.frames()
        return self.field(label).input_value()

    def see(self, words):
        expect(self.text(words).first).to_be_attached()

    def see_no(self, words):
        expect(self.text(words)).to_have_count(0)

    def screenshot(self, path):
        self.page.mouse.move(self.page.viewport_size["width"] / 2, 0)  # nothing there shows a hover
        self.page.wait_for_timeout(700)  # animations end
        self.page.screenshot(path=path)

    # Journeys

    def create_account(self, name, *choices, password=PASSWORD):
        """Returns the recovery code. `choices` are tapped on the way, such as "mmol/L" or "Pens"."""
        self.tap("Create an account")
        self.type("Name", name)
        self.type("Password", password)
        self.type("The same again", password)
        for choice in choices:
            self.tap(choice)
        self.tap("Create account")
        code = self.words("Recovery code: ").split()[-1]
        self.tap("I have written it down")
        self.see("Add entry")
        return code

    def sign_in(self, name, password=PASSWORD):
        self.tap(name)
        self.type("Password", password)
        self.tap("Sign in")
        self.see("Add entry")

    def try_demo(self):
        self.tap("Try the demo")
        self.see("Add entry")

    def menu(self, item):
        """Open an item of the account menu."""
        self.tap(re.compile("^Account: "))
        self.tap(item)

    def back(self, times=1):
        for _ in range(times):
            leaving = self.button("Back").first.element_handle()
            leaving.dispatch_event("click")
            self.page.wait_for_function("button => !button.isConnected", arg=leaving)

    def sign_out(self):
        self.menu("Sign out")
        self.see("Create an account")

    def sign_in_with(self, entries, **settings):
        """Sign in to a new account that holds these. Returns its logbook, as a second process sees it."""
        accounts = Accounts(self.server.data_dir)
        accounts.create(NAME, PASSWORD, Settings(**settings))
        book = accounts.login(NAME, PASSWORD)
        book.add(entries)
        self.sign_in(NAME)
        return book

    def add(self, *taps, **fields):
        """add("No food", Glucose="120", Bolus="4"): taps and fields of a new entry, which is then saved."""
        self.tap("Add entry")
        for name in taps:
            self.tap(name)
        for label, text in fields.items():
            self.type(label, text)
        self.tap("Save")
        self.see("Add entry")
