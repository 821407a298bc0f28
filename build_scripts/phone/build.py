"""Build Glucast for a phone, or say what this machine lacks for that. Other options go to `flet build`."""

import argparse
import os
import platform
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

import flet.version

from build_scripts.phone import ROOT, pyproject
from build_scripts.phone.dependencies import declared_dependencies, wheel_problems

TARGETS = {"apk": "Android", "aab": "Android", "ipa": "iOS"}
LIVE_MARKER = "app/device/live_build.txt"
KEY_STORE = "FLET_ANDROID_SIGNING_KEY_STORE"
KEY_STORE_PASSWORD = "FLET_ANDROID_SIGNING_KEY_STORE_PASSWORD"
IOS_SIGNING = {
    "IOS_TEAM_ID": "--ios-team-id",
    "IOS_PROVISIONING_PROFILE": "--ios-provisioning-profile",
    "IOS_SIGNING_CERTIFICATE": "--ios-signing-certificate",
    "IOS_EXPORT_METHOD": "--ios-export-method",
}


def missing_tools(target: str, environment: Mapping[str, str], *, download: bool) -> list[str]:
    """The tools that this machine lacks. With `download`, those that Flet can fetch are not counted."""

    def has(program: str) -> bool:
        return shutil.which(program, path=environment.get("PATH", "")) is not None

    def is_folder(*variables: str) -> bool:
        return any(environment.get(variable) and Path(environment[variable]).is_dir() for variable in variables)

    fetchable = {f"Flutter {flet.version.flutter_version} on PATH": has("flutter")}
    needed = {"Git on PATH": has("git")}
    if TARGETS[target] == "Android":
        fetchable["JDK 17 at JAVA_HOME"] = is_folder("JAVA_HOME")
        fetchable["the Android SDK at ANDROID_HOME"] = is_folder("ANDROID_HOME", "ANDROID_SDK_ROOT")
        if key_store := environment.get(KEY_STORE):
            needed[f"the key store {key_store}, which {KEY_STORE} names"] = Path(key_store).is_file()
            needed[f"the key store's password in {KEY_STORE_PASSWORD}"] = bool(environment.get(KEY_STORE_PASSWORD))
    else:
        needed["a Mac: Apple's tools run nowhere else"] = platform.system() == "Darwin"
        needed["Xcode, from the App Store"] = has("xcodebuild")
        needed["CocoaPods (brew install cocoapods)"] = has("pod")
    missing = [name for name, present in needed.items() if not present]
    if not download:
        missing += (f"{name}, or --download to let Flet fetch it" for name, present in fetchable.items() if not present)
    return missing


def flet_arguments(
    target: str, environment: Mapping[str, str], extra: Sequence[str] = (), *, live: bool = False
) -> list[str]:
    signing = IOS_SIGNING if TARGETS[target] == "iOS" else {}
    options = [f"{option}={environment[variable]}" for variable, option in signing.items() if environment.get(variable)]
    if live:
        excluded = [path for path in pyproject()["tool"]["flet"]["app"]["exclude"] if path != LIVE_MARKER]
        options += ["--android-permissions", "android.permission.INTERNET=true", "--exclude", *excluded]
        options.append(f"--output={ROOT / 'build' / f'{target}-live'}")
    return ["build", target, str(ROOT), *options, *extra]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python run.py build", description=__doc__, allow_abbrev=False)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("--download", action="store_true", help="let Flet fetch Flutter, a JDK and the Android SDK")
    parser.add_argument(
        "--live", action="store_true", help="Android: add the INTERNET permission, which reading a sensor app needs"
    )
    args, extra = parser.parse_known_args()
    if args.live and TARGETS[args.target] != "Android":
        parser.error("--live is for apk and aab: no sensor app serves its readings on iOS")
    # A workflow sets a secret that does not exist to "", which Flet would take for a value.
    environment = {name: value for name, value in os.environ.items() if value} | {"PYTHONUTF8": "1"}

    missing = missing_tools(args.target, environment, download=args.download)
    problems = [f"missing: {name}" for name in missing] + wheel_problems(declared_dependencies(), TARGETS[args.target])
    if problems:
        print(f"Cannot build the {args.target}:", *problems, sep="\n  ", file=sys.stderr)
        return 1
    if TARGETS[args.target] == "Android" and KEY_STORE not in environment:
        print(f"Without {KEY_STORE} the build is signed with a debug key, which stores refuse.", file=sys.stderr)
    arguments = flet_arguments(
        args.target, environment, [*(["--yes"] if args.download else []), *extra], live=args.live
    )
    builder = "build_scripts.phone.android" if TARGETS[args.target] == "Android" else "flet_cli.cli"
    return subprocess.call([sys.executable, "-m", builder, *arguments], env=environment)


if __name__ == "__main__":
    sys.exit(main())
