import os
import subprocess
import sys
import zipfile

from hatchling.builders.wheel import WheelBuilder

from build_scripts.phone import ROOT
from build_scripts.phone.stage import app_files

JOURNEY = """
from datetime import UTC, datetime
from app.device import paths
from glucose_core.store.database import upgrade
from glucose_core import Accounts, Entry
accounts, now = Accounts("data"), datetime.now(UTC)
accounts.create("Ana", "password")
book = accounts.login("Ana", "password")
book.add([Entry(now, "cgm", 120)])
print(book.forecast(now).reading_mgdl, paths.assets_dir(), upgrade.MIGRATIONS, sep="\\n")
"""


def test_a_wheel_holds_two_packages_with_all_their_files_and_runs_outside_the_checkout(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    site = tmp_path / "site"
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    assert {path.name for path in site.iterdir() if path.suffix != ".dist-info"} == {"app", "glucose_core"}
    homes = {"app": site, "glucose_core": site, "assets": site / "app", "migrations": site / "glucose_core/store"}
    assert not [path for path in app_files() if path.parts[0] in homes and not (homes[path.parts[0]] / path).exists()]

    environment = os.environ | {"PYTHONPATH": str(site)}
    run = subprocess.run([sys.executable, "-c", JOURNEY], cwd=tmp_path, env=environment, capture_output=True, text=True)
    expected = ["120.0", str(site / "app/assets"), str(site / "glucose_core/store/migrations")]
    assert run.stdout.splitlines() == expected, run.stderr
