"""The browser journey, against the app laid out as on a phone."""

import re
import sqlite3
import subprocess
from contextlib import closing
from datetime import datetime, timedelta

import pytest
from openpyxl import Workbook
from pypdf import PdfReader

from build_scripts.phone.stage import add_compiled, stage
from glucose_core.simulation import simulate
from tests.browser.harness import Phone, Server
from tests.conftest import NAME
from tests.faults.later_version import LATER, migration_source
from tests.faults.processes import obeying_permissions
from tests.faults.stored_accounts import copy_of
from tests.glucose_core.store.people import file_of

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    """With one migration more, as the next release will have."""
    folder = tmp_path_factory.mktemp("bundle")
    bundle = stage(folder)
    (folder / "later.py").write_text(migration_source())
    bundle.set_writable(True)
    add_compiled(folder / "later.py", bundle.app / "migrations" / "versions" / f"{LATER}_later.py")
    (folder / "later.py").unlink()
    bundle.set_writable(False)
    yield bundle
    bundle.set_writable(True)


def test_the_stage_has_no_source_and_nothing_that_a_phone_lacks(bundle, tmp_path):
    assert not list(bundle.folder.rglob("*.py"))
    names = "sqlalchemy", "alembic", "scipy", "torch", "pytest", "flet_cli", "glucose_core.challengers"
    code = f"from importlib.util import find_spec\nfor name in {names}: print(getattr(find_spec(name), 'origin', None))"
    command = [*bundle.command()[:-1], "-c", code]
    found = subprocess.check_output(command, env=bundle.environment(tmp_path), cwd=tmp_path, text=True).splitlines()
    assert found[0].startswith(str(bundle.folder))
    assert found[1].startswith(str(bundle.folder / "packages.zip"))
    assert found[2:] == ["None"] * 5


def test_the_staged_app_carries_each_catalogue_and_can_read_it(bundle, tmp_path):
    code = (
        "from glucose_core import i18n\n"
        "for code in list(i18n.LANGUAGES)[1:]: print(i18n._catalogue(code).info()['language'])"
    )
    command = [*bundle.command()[:-1], "-c", code]
    found = subprocess.check_output(command, env=bundle.environment(tmp_path), cwd=tmp_path, text=True)
    assert found.split() == ["de", "es", "fr", "tr"]


def test_the_staged_app_migrates_signs_in_forecasts_imports_and_prints(bundle, browser, tmp_path):
    data, export = tmp_path / "data", tmp_path / "simulated.xlsx"
    data.mkdir()
    accounts = copy_of("0001", data / "accounts")
    sheet = Workbook()  # a spreadsheet, whose reader needs the most of the zipped packages
    sheet.active.append(["Date", "Glucose (mg/dL)"])
    for entry in simulate(datetime.now().astimezone() - timedelta(hours=1), 3):
        if entry.kind == "cgm":
            sheet.active.append([entry.time.replace(tzinfo=None, microsecond=0), entry.value])
    sheet.save(export)
    only = ["env", "-i", *(f"{name}={value}" for name, value in bundle.environment(data).items())]
    server = Server(None, [*obeying_permissions(), *only, *bundle.command()], cwd=data)
    try:
        with closing(Phone(browser, server)) as phone:
            phone.sign_in(NAME)
            # Flet's web client asks for this at start. A phone's shell does not.
            phone.blocked = [address for address in phone.blocked if "rive_native" not in address]
            with closing(sqlite3.connect(file_of(accounts))) as file:
                assert file.execute("SELECT version_num FROM alembic_version").fetchall() == [(LATER,)]

            phone.menu("Import a file")
            with phone.page.expect_file_chooser() as chooser:
                phone.tap("Choose a file")
            chooser.value.set_files(export)
            phone.tap(re.compile(r"^Import [\d,]+ entries"))
            phone.see("Imported so far")
            phone.back(2)

            phone.add(Glucose="6,1")
            phone.see("Reading: 6.1 mmol")
            phone.see("In 2 h, at")

            phone.tap("Report")
            with phone.page.expect_download() as download:
                phone.tap("Clinic PDF")
            assert NAME in PdfReader(download.value.path()).pages[0].extract_text()

            phone.sign_out()
            phone.create_account("Bo")
    finally:
        server.stop()
    assert "ERROR" not in server.log(), server.log()
    assert list((tmp_path / "cache").rglob("fontlist*")), "matplotlib would rebuild its font cache at every start"
