from importlib.metadata import version

from app.cli import main


def test_the_version_is_printed_and_no_data_folder_is_made(tmp_path, capsys):
    assert main(["--version", "--data-dir", str(tmp_path / "data")]) == 0
    assert capsys.readouterr().out == f"glucast {version('glucast')}\n"
    assert list(tmp_path.iterdir()) == []
