import logging
import socket
import subprocess
import sys
from http.client import HTTPConnection

import pytest

from app.cli import main
from app.shell.logs import PrivateFormatter
from tests.browser.server import ROOT, Server

WEBSOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
}


def test_the_server_answers_its_own_page_and_no_other(tmp_path):
    def status(path, **headers):
        connection = HTTPConnection("127.0.0.1", server.port, timeout=30)
        connection.request("GET", path, headers=headers)
        code = connection.getresponse().status
        connection.close()
        return code

    server = Server(tmp_path)
    try:
        assert server.url.startswith("http://127.0.0.1:")
        assert status("/") == status("/fonts/Inter.ttf") == 200
        assert status("/assets/fonts/notosansarabic/v1/any.woff2") == 200
        assert status("/ws", Origin=server.url.rstrip("/"), **WEBSOCKET) == 101
        assert status("/ws", Origin="http://other.invalid", **WEBSOCKET) == 403
        assert status("/", Host="other.invalid") == 403
    finally:
        server.stop()


def test_a_port_in_use_gets_one_clear_message(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        command = [sys.executable, ROOT / "main.py", "--port", port, "--no-browser", "--data-dir", tmp_path]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == 1
    assert done.stderr.startswith(f"glucast: Port {port} cannot be used")
    assert done.stderr.count("\n") == 1


def test_a_bad_port_or_data_folder_is_refused(tmp_path, capsys):
    with pytest.raises(SystemExit):
        main(["--port", "70000"])
    assert "from 0 to 65535" in capsys.readouterr().err
    (tmp_path / "file").touch()
    assert main(["--data-dir", str(tmp_path / "file" / "below"), "--no-browser"]) == 1
    assert capsys.readouterr().err.startswith("glucast: ")


def test_the_login_screen_loads_no_heavy_library():
    code = "import sys, app.shell.start, app.shell.server; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True, cwd=ROOT).stdout
    assert not {"numpy", "scipy", "sqlalchemy", "alembic", "matplotlib", "cryptography"} & set(loaded.split())


def test_a_log_record_keeps_the_place_and_loses_the_values():
    secret = "hunter" + "22"
    try:
        float(secret)
    except ValueError:
        record = logging.LogRecord("flet", logging.ERROR, "x.py", 7, f"got {secret}", (), sys.exc_info())
    text = PrivateFormatter().format(record)
    assert "ValueError" in text and "test_serving.py" in text
    assert secret not in text
