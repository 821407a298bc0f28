import pytest

from build_scripts.phone.dependencies import SYSTEMS, declared, obstacles, on_phone, requirements


@pytest.mark.parametrize("system", SYSTEMS)
def test_every_dependency_is_pure_python_or_has_a_mobile_wheel_in_range(system):
    assert obstacles(declared(), system) == []


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_phone_gets_no_server_and_no_research_package(system):
    names = {wanted.name for _, wanted in requirements(declared(), on_phone(system))}
    assert {"flet", "numpy", "argon2-cffi-bindings"} <= names
    assert not names & {"flet-web", "flet-cli", "uvicorn", "scipy", "torch", "lightgbm", "pytest"}


def test_a_compiled_package_deep_down_and_a_range_that_shuts_out_the_mobile_wheel_are_found():
    found = "\n".join(obstacles(["flet-web; sys_platform != 'android'", "cryptography>=44"], "Android"))
    assert "pydantic-core, which pydantic needs, is compiled" in found
    assert "the mobile wheel is 43.0.1" in found
