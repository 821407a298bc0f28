"""Which packages a phone gets, and whether each can run there.

Run as a module, it prints pip constraints that give a desktop the versions of a phone.
"""

from collections.abc import Iterable, Iterator
from importlib import metadata

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from build_scripts.phone import pyproject

SYSTEMS = ("Android", "iOS")
BUNDLED_PYTHON = "3.13"  # the highest that requires-python allows

# From the recipes of flet-dev/mobile-forge, August 2026.
MOBILE_WHEELS = {
    "argon2-cffi-bindings": "25.1.0",
    "cffi": "2.0.0",
    "contourpy": "1.3.3",
    "cryptography": "43.0.1",
    "greenlet": "3.5.1",
    "kiwisolver": "1.5.0",
    "markupsafe": "3.0.3",
    "matplotlib": "3.10.9",
    "msgpack": "1.1.2",
    "numpy": "2.4.6",
    "pillow": "12.2.0",
    "scipy": "1.18.0",
    "sqlalchemy": "2.0.50",
}
# Compiled on a desktop only for speed. These also have a pure-Python wheel, which a phone gets.
HAS_PURE_WHEEL = {"fonttools"}


def phone_markers(system: str) -> dict[str, str]:
    """The environment markers that `flet build` changes. `sys_platform` stays that of the building machine."""
    return {"platform_system": system, "python_version": BUNDLED_PYTHON, "python_full_version": f"{BUNDLED_PYTHON}.0"}


def resolve_requirements(lines: Iterable[str], markers: dict[str, str]) -> Iterator[tuple[str, Requirement]]:
    """The direct and indirect requirements, as installed here, each with the name of the package that has it."""
    pending = [("glucast", line, "") for line in lines]
    seen = set()
    while pending:
        dependent, line, extra = pending.pop()
        required = Requirement(line)
        required.name = canonicalize_name(required.name)
        if required.marker and not required.marker.evaluate(markers | {"extra": extra}):
            continue
        yield dependent, required
        for extra in ("", *required.extras):
            if (required.name, extra) not in seen:
                seen.add((required.name, extra))
                pending += ((required.name, line, extra) for line in metadata.requires(required.name) or ())


def is_pure_python(name: str) -> bool:
    return "-none-any" in (metadata.distribution(name).read_text("WHEEL") or "")


def wheel_problems(lines: Iterable[str], system: str) -> list[str]:
    """Why these dependencies could not be installed for a phone."""
    found = set()
    for dependent, required in resolve_requirements(lines, phone_markers(system)):
        version = MOBILE_WHEELS.get(required.name)
        if version is None and not is_pure_python(required.name) and required.name not in HAS_PURE_WHEEL:
            found.add(f"{required.name}, which {dependent} needs, is compiled and has no mobile wheel")
        # A compiled package has another version on a phone, so the ranges that it has here do not apply.
        elif version and dependent not in MOBILE_WHEELS and version not in required.specifier:
            found.add(f"{dependent} asks for {required.name}{required.specifier}, but the mobile wheel is {version}")
    return sorted(found)


def declared_dependencies() -> list[str]:
    return list(pyproject()["project"]["dependencies"])


if __name__ == "__main__":
    print("\n".join(f"{name}=={version}" for name, version in MOBILE_WHEELS.items()))
