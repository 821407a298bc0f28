import pytest

from build_scripts.phone.dependencies import (
    SYSTEMS,
    declared_dependencies,
    phone_markers,
    resolve_requirements,
    wheel_problems,
)


@pytest.mark.parametrize("system", SYSTEMS)
def test_every_dependency_is_pure_python_or_has_a_mobile_wheel_in_range(system):
    assert wheel_problems(declared_dependencies(), system) == []


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_phone_gets_no_server_and_no_research_package(system):
    names = {wanted.name for _, wanted in resolve_requirements(declared_dependencies(), phone_markers(system))}
    assert {"flet", "numpy", "argon2-cffi-bindings"} <= names
    assert not names & {"flet-web", "flet-cli", "uvicorn", "scipy", "torch", "lightgbm", "pytest"}


def test_a_compiled_package_deep_down_and_a_range_that_shuts_out_the_mobile_wheel_are_found():
    found = "\n".join(wheel_problems(["flet-web; sys_platform != 'android'", "cryptography>=44"], "Android"))
    assert "pydantic-core, which pydantic needs, is compiled" in found
    assert "the mobile wheel is 43.0.1" in found
