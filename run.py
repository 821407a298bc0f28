"""Glucast from a checkout, with nothing but Python. The first run makes its own environment in .venv.

python run.py                    open the app (and any `glucast` option or command: python run.py --help)
python run.py test [PYTEST ARG]  run the tests
python run.py check              check style, format, types and the directions of imports
python run.py build TARGET       build for a phone: apk, aab or ipa (Android with --live can read a sensor app)
python run.py install [EXTRA]    only install, with the extras dev, research or phone
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PYTHONS = ((3, 11), (3, 12), (3, 13))  # requires-python; checked here because an older one cannot read TOML


def install(*extras: str) -> None:
    """Does nothing, and needs no network, once these extras are installed for today's pyproject.toml."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()[:16]
    stamps = [ENVIRONMENT / f"installed-{digest}-{extra}" for extra in ("app", *extras)]
    if PYTHON.exists() and all(stamp.exists() for stamp in stamps):
        return
    print(f"Setting up {ENVIRONMENT}. This needs the network, once.", file=sys.stderr)
    has_pip = PYTHON.exists() and not call(PYTHON, "-c", "import pip")
    if not has_pip and call(sys.executable, "-m", "venv", "--clear", ENVIRONMENT):
        sys.exit("Python could not make an environment. On Debian or Ubuntu, install python3-venv first.")
    project = f".[{','.join(extras)}]" if extras else "."
    if call(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", project, cwd=ROOT):
        sys.exit("Installing failed; pip's reason is above. Run the same command again to carry on.")
    for stamp in stamps:
        stamp.touch()


def call(*command: object, cwd: "Path | None" = None) -> int:
    return subprocess.call([str(word) for word in command], cwd=cwd)


def become(*arguments: str) -> int:
    """Hand this process over to the environment's Python, so that Ctrl+C and signals reach it."""
    if os.name != "nt":
        os.execv(PYTHON, [str(PYTHON), *arguments])
    return call(PYTHON, *arguments)


def main(words: "list[str]") -> int:
    if sys.version_info[:2] not in PYTHONS:
        sys.exit(f"Glucast needs Python 3.11, 3.12 or 3.13. This is {sys.version.split()[0]}.")
    task, rest = (words or [""])[0], words[1:]
    os.environ["PATH"] = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    if task == "install":
        install(*rest)
        return 0
    if task == "test":
        install("dev")
        os.chdir(ROOT)
        os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # the workers already fill the cores
        return become("-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile", "-rsfE", *rest)
    if task == "check":
        install("dev", "research")  # the types of every import
        checks = (("ruff", "check"), ("ruff", "format", "--check"), ("mypy",), ("lint-imports", "--no-cache"))
        return max(abs(call(PYTHON.with_name(tool), *options, cwd=ROOT)) for tool, *options in checks)
    if task == "build":
        install("phone")
        os.chdir(ROOT)
        return become("-m", "build_scripts.phone.build", *rest)
    if task in ("-h", "--help"):
        print(__doc__, flush=True)
    install()
    return become(str(ROOT / "main.py"), *words)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
