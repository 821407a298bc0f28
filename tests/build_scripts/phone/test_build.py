"""What can be known of `flet build` without Flutter."""

import json
import platform
import sys

import pytest
from flet_cli.cli import parse_command_line
from flet_cli.commands.flutter_base import BaseFlutterCommand
from flet_cli.utils import python_versions
from PIL import Image

from app.device import build
from build_scripts.phone import ROOT, pyproject
from build_scripts.phone.build import KEY_STORE, LIVE_MARKER, TARGETS, flet_arguments, missing_tools
from build_scripts.phone.dependencies import BUNDLED_PYTHON
from build_scripts.phone.stage import app_files
from glucose_core.store.security.icloud import exclude_from_backups

SIGNING = {"IOS_TEAM_ID": "TEAM", "IOS_PROVISIONING_PROFILE": "Profile", "IOS_EXPORT_METHOD": "release-testing"}
FOR_NOTIFICATIONS = {"POST_NOTIFICATIONS", "RECEIVE_BOOT_COMPLETED", "SCHEDULE_EXACT_ALARM", "VIBRATE"}


def granted(built):
    return {name.rpartition(".")[2] for name, on in built["options"]["android_permissions"].items() if on}


@pytest.fixture
def as_flet_reads_it(tmp_path, monkeypatch):
    """Runs Flet's own steps (private API) up to where they need Flutter, on a copy of the settings."""
    release = {"pyodide_version": "0", "android_abis": ["arm64-v8a"]}
    pythons = {short: release | {"full_version": f"{short}.1"} for short in ("3.12", "3.13", "3.14")}
    (tmp_path / "pythons.json").write_text(json.dumps({"default_python_version": "3.14", "pythons": pythons}))
    monkeypatch.setenv(python_versions.MANIFEST_PATH_ENV, str(tmp_path / "pythons.json"))
    monkeypatch.setattr(BaseFlutterCommand, "initialize_command", lambda command: None)
    for name in ("pyproject.toml", "main.py"):
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())

    def read(target, live=False):
        options = parse_command_line(flet_arguments(target, SIGNING, live=live))
        options.python_app_path = str(tmp_path)
        command = options.handler.__self__
        command.options, command.target_platform = options, target
        command.initialize_command()
        command.validate_entry_point()
        command.setup_template_data()
        return command.template_data

    return read


@pytest.mark.parametrize("target", TARGETS)
def test_flet_accepts_the_settings_for_each_target(as_flet_reads_it, target):
    built = as_flet_reads_it(target)
    assert (built["product_name"], built["python_module_name"]) == ("Glucast", "main")
    assert built["options"]["python_version"] == BUNDLED_PYTHON


def test_android_gets_no_network_no_cloud_backup_and_only_what_notifications_need(as_flet_reads_it):
    built = as_flet_reads_it("aab")
    assert built["options"]["android_permissions"]["android.permission.INTERNET"] is False
    assert granted(built) == FOR_NOTIFICATIONS
    assert built["pyproject"]["tool"]["flet"]["android"]["manifest_application"]["allowBackup"] == "false"


def test_the_live_build_adds_the_network_permission_and_its_marker_and_has_its_own_folder(as_flet_reads_it):
    assert granted(as_flet_reads_it("apk", live=True)) == FOR_NOTIFICATIONS | {"INTERNET"}
    options = parse_command_line(flet_arguments("apk", {}, ["--build-number", "7"], live=True))
    assert set(pyproject()["tool"]["flet"]["app"]["exclude"]) - set(options.exclude) == {LIVE_MARKER}
    assert (options.output_dir, options.build_number) == (str(ROOT / "build" / "apk-live"), 7)
    assert (ROOT / LIVE_MARKER).samefile(build.LIVE_MARKER)
    assert LIVE_MARKER not in [path.as_posix() for path in app_files()]


@pytest.mark.parametrize(
    ("system", "has_marker", "can"),
    [("android", True, True), ("android", False, False), ("ios", True, False), ("", False, True)],
)
def test_the_app_knows_whether_its_build_can_open_a_socket(tmp_path, monkeypatch, system, has_marker, can):
    monkeypatch.setenv("FLET_PLATFORM", system)
    if not has_marker:
        monkeypatch.setattr(build, "LIVE_MARKER", tmp_path / "absent")
    assert build.can_open_sockets() == can
    assert ("live version" in build.why_no_live_readings()) != can


def test_ios_signing_reaches_flet(as_flet_reads_it):
    built = as_flet_reads_it("ipa")
    assert [built[variable.lower()] for variable in SIGNING] == list(SIGNING.values())


def test_an_absent_toolchain_is_named_piece_by_piece(tmp_path):
    android = "\n".join(missing_tools("apk", {KEY_STORE: str(tmp_path / "lost.jks")}, download=False))
    for piece in ("Git", "Flutter 3", "JDK 17", "Android SDK", "lost.jks", "password"):
        assert piece in android
    assert missing_tools("aab", {}, download=True) == ["Git on PATH"]
    apple = "\n".join(missing_tools("ipa", {}, download=True))
    assert "Xcode" in apple
    assert ("a Mac" in apple) == (platform.system() != "Darwin")


def test_the_bundle_holds_the_app_and_no_tests_docs_or_challengers():
    files = app_files()
    assert {path.parts[0] for path in files} == {"LICENSE", "app", "assets", "glucose_core", "main.py", "migrations"}
    assert not [path for path in files if "challengers" in str(path)]


def test_there_is_our_own_splash_and_an_icon_of_the_size_that_apple_asks_for():
    with Image.open(ROOT / "assets/icon.png") as icon, Image.open(ROOT / "assets/splash.png") as splash:
        assert icon.size == (1024, 1024)
        assert splash.width == splash.height


def test_excluding_a_folder_from_backups_works_on_apple_systems_and_reports_failure_elsewhere(tmp_path):
    assert exclude_from_backups(tmp_path) == (sys.platform == "darwin")
