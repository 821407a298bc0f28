"""Lays the app out on this machine the way a phone gets it.

It is bytecode in a read-only folder, with pure packages in a zip and no package that a phone would lack.
Flet's web server is added in a folder of its own, to stand in for the phone's Flutter shell.
"""

import importlib.util
import os
import py_compile
import shutil
import socket
import sys
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path, PurePath, PurePosixPath

from flet_cli.utils.app_excludes import find_default_excludes

from build_scripts.phone import ROOT, pyproject
from build_scripts.phone.dependencies import declared_dependencies, is_pure_python, resolve_requirements

# What Flet's packager removes from packages.
STRIPPED_SUFFIXES = {".c", ".h", ".cpp", ".hpp", ".typed", ".pyi", ".pxd", ".pyx", ".a", ".pdb"}
STRIPPED_FOLDERS = {"__pycache__", "bin", ".."}


@dataclass(frozen=True)
class Bundle:
    folder: Path

    @property
    def app(self) -> Path:
        return self.folder / "app"

    def command(self) -> list[str]:
        return [sys.executable, "-S", str(self.app / "main.pyc")]  # -S: without this environment's packages

    def environment(self, data: Path) -> dict[str, str]:
        """The variables that a phone sets, with `data` as the storage folder and no writable home folder."""
        places = (self.app, self.folder / "packages.zip", self.folder / "extracted", self.folder / "shell")
        kept = {name: os.environ[name] for name in ("PATH", "SYSTEMROOT", "TZ") if name in os.environ}
        return kept | {
            "PYTHONPATH": os.pathsep.join(map(str, places)),
            "PYTHONDONTWRITEBYTECODE": "1",
            "HOME": str(self.app),
            "FLET_PLATFORM": "android",
            "FLET_APP_STORAGE_DATA": str(data),
            "FLET_APP_STORAGE_CACHE": str(data.with_name("cache")),
            # The stand-in for the shell: it serves on loopback, and prints its address.
            "FLET_FORCE_WEB_SERVER": "true",
            "FLET_WEB_NO_CDN": "true",
            "FLET_SERVER_PORT": str(_free_port()),
            "FLET_DISPLAY_URL_PREFIX": "Staged at",
            "PYTHONUNBUFFERED": "1",
        }

    def set_writable(self, writable: bool) -> None:
        for path in (self.app, *self.app.rglob("*")):
            path.chmod((0o555 if path.is_dir() else 0o444) | (0o200 if writable else 0))


def app_files() -> list[Path]:
    """What `flet build` takes from the checkout, relative to it."""
    named = ["build", *pyproject()["tool"]["flet"]["app"]["exclude"]]
    excluded = {ROOT / path for path in (*named, *find_default_excludes(ROOT, exclude=named))}

    def below(folder: Path) -> Iterator[Path]:
        for path in sorted(set(folder.iterdir()) - excluded):
            yield from below(path) if path.is_dir() else [path.relative_to(ROOT)]

    return list(below(ROOT))


def stage(folder: Path) -> Bundle:
    bundle = Bundle(folder)
    for own in app_files():
        add_compiled(ROOT / own, bundle.app / own)
    bundle.set_writable(False)

    phone_packages = _package_names(declared_dependencies(), {"platform_system": "Android"})
    extract = pyproject()["tool"]["flet"]["android"]["extract_packages"]
    with zipfile.ZipFile(folder / "packages.zip", "w", strict_timestamps=False) as archive:
        for name in phone_packages:
            for source, path in _package_files(name):
                if is_pure_python(name) and name not in extract:
                    archive.write(source, path)
                else:
                    _link(source, folder / "extracted" / path)
        for parent in {parent for name in archive.namelist() for parent in PurePosixPath(name).parents[:-1]}:
            archive.mkdir(str(parent))  # Flet has packages without an __init__, which a zip must list
    for name in _package_names(["flet-web"], {}) - phone_packages:
        for source, path in _package_files(name):
            _link(source, folder / "shell" / path)
    return bundle


def add_compiled(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if source.suffix == ".py":
        py_compile.compile(str(source), str(target.with_suffix(".pyc")), dfile=str(target), doraise=True)
    else:
        shutil.copyfile(source, target)


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def _package_names(lines: list[str], markers: dict[str, str]) -> set[str]:
    return {required.name for _, required in resolve_requirements(lines, markers)}


def _package_files(name: str) -> Iterator[tuple[Path, PurePath]]:
    """Each installed file and its place in the bundle, with pip's bytecode in place of the source."""
    for path in metadata.files(name) or ():
        source = Path(path.locate())
        if path.suffix in STRIPPED_SUFFIXES or STRIPPED_FOLDERS.intersection(path.parts):
            continue
        if path.suffix != ".py":
            yield source, path
            continue
        compiled = Path(importlib.util.cache_from_source(str(source)))
        if compiled.exists() or py_compile.compile(str(source), quiet=2):
            yield compiled, path.with_suffix(".pyc")


def _link(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        target.hardlink_to(source)
    except OSError:  # another file system
        shutil.copy(source, target)
