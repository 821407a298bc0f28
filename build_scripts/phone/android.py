"""Runs `flet build` for Android, and patches the generated project just before Flutter compiles it.

The notification package needs receivers in the manifest and desugaring in Gradle, and the live build
a foreground service. Flet has no setting for these.
"""

import sys
import xml.etree.ElementTree as ET
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from flet_android_notifications.patcher import ANDROID, NAME, PLUGIN, patch_android_project
from flet_cli.cli import parse_command_line

INTERNET = "android.permission.INTERNET"
MANIFEST = Path("android/app/src/main/AndroidManifest.xml")
SERVICE_PURPOSE = "Reads glucose values from a sensor app on the same phone, to warn a person with diabetes of lows."
SERVICE_PERMISSIONS = ("android.permission.FOREGROUND_SERVICE", "android.permission.FOREGROUND_SERVICE_SPECIAL_USE")


def patch_project(project: Path, *, live: bool) -> None:
    """The result is the same whichever variant the project was last patched for."""
    service = {"foreground_service_type": "specialUse", "foreground_service_subtype": SERVICE_PURPOSE} if live else {}
    patch_android_project(project, **service)
    tree = ET.parse(project / MANIFEST)
    manifest = tree.getroot()
    for application in manifest.findall("application"):
        for declared in application.findall(f"service[@{NAME}='{PLUGIN}ForegroundService']"):
            # Swiping the app away ends its warnings, so the notice that says it is following must go too.
            declared.set(f"{{{ANDROID}}}stopWithTask", "true")
            if not live:
                application.remove(declared)
    for permission in manifest.findall("uses-permission"):
        if not live and permission.get(NAME) in SERVICE_PERMISSIONS:
            manifest.remove(permission)
    ET.register_namespace("android", ANDROID)
    ET.register_namespace("tools", "http://schemas.android.com/tools")
    tree.write(project / MANIFEST, encoding="utf-8", xml_declaration=True)


def patching_command(arguments: Sequence[str]) -> tuple[Any, Any]:
    """Flet's build command and its options."""
    options = parse_command_line(list(arguments))
    command = options.handler.__self__
    run_flutter = command.run_flutter

    def patch_and_run_flutter() -> None:
        patch_project(command.flutter_dir, live=command.template_data["options"]["android_permissions"][INTERNET])
        run_flutter()

    command.run_flutter = patch_and_run_flutter
    return command, options


if __name__ == "__main__":
    flet_build, its_options = patching_command(sys.argv[1:])
    flet_build.handle(its_options)
