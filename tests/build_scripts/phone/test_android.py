"""The patches to the Android project that Flet generates."""

import xml.etree.ElementTree as ET

import pytest

from build_scripts.phone import android
from build_scripts.phone.build import flet_arguments

A = "{http://schemas.android.com/apk/res/android}"
# The parts of Flet's project that the patches touch or must keep.
MANIFEST = """<manifest xmlns:android="http://schemas.android.com/apk/res/android"
    xmlns:tools="http://schemas.android.com/tools">
  <uses-permission android:name="android.permission.INTERNET" tools:node="remove" />
  <application android:allowBackup="false"><activity android:name=".MainActivity" /></application>
</manifest>"""
GRADLE = "android {\n    compileOptions {\n    }\n    defaultConfig {\n    }\n}\n\ndependencies {\n}\n"


@pytest.fixture
def project(tmp_path):
    (tmp_path / android.MANIFEST).parent.mkdir(parents=True)
    (tmp_path / android.MANIFEST).write_text(MANIFEST)
    (tmp_path / "android/app/build.gradle.kts").write_text(GRADLE)
    return tmp_path


def manifest(project):
    return ET.parse(project / android.MANIFEST).getroot()


def permissions(project):
    return {one.get(f"{A}name").rpartition(".")[2] for one in manifest(project).iter("uses-permission")}


def test_the_default_build_can_schedule_notifications_and_has_no_service_even_after_a_live_build(project):
    for live in (True, False):
        android.patch_project(project, live=live)
    receivers = {one.get(f"{A}name").rpartition(".")[2] for one in manifest(project).iter("receiver")}
    assert {"ScheduledNotificationReceiver", "ScheduledNotificationBootReceiver"} <= receivers
    assert not list(manifest(project).iter("service"))
    assert permissions(project) == {"INTERNET", "POST_NOTIFICATIONS", "RECEIVE_BOOT_COMPLETED"}
    assert '"android.permission.INTERNET" tools:node="remove"' in (project / android.MANIFEST).read_text()
    gradle = (project / "android/app/build.gradle.kts").read_text()
    assert gradle.count("isCoreLibraryDesugaringEnabled = true") == gradle.count("coreLibraryDesugaring(") == 1


def test_the_live_build_has_one_private_service_that_ends_with_the_app(project):
    for _ in range(2):
        android.patch_project(project, live=True)
    (service,) = manifest(project).iter("service")
    settings = [service.get(A + name) for name in ("foregroundServiceType", "exported", "stopWithTask")]
    assert settings == ["specialUse", "false", "true"]
    assert {"FOREGROUND_SERVICE", "FOREGROUND_SERVICE_SPECIAL_USE"} <= permissions(project)


@pytest.mark.parametrize("live", [False, True])
def test_flets_command_patches_the_project_before_flutter_compiles_it(project, monkeypatch, live):
    compiled = []
    monkeypatch.setattr(
        "flet_cli.commands.build.Command.run_flutter", lambda command: compiled.append(permissions(project))
    )
    command, _ = android.patching_command(flet_arguments("apk", {}, live=live))
    command.flutter_dir = project
    command.template_data = {"options": {"android_permissions": {android.INTERNET: live}}}
    command.run_flutter()
    (seen,) = compiled
    assert "POST_NOTIFICATIONS" in seen
    assert ("FOREGROUND_SERVICE" in seen) == live
