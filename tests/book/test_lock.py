"""The lock of versions, constraints.txt. If one of these fails, run `make lock`."""

import re
import tomllib
from importlib import metadata

import pytest
from checkout import ROOT
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

LOCK = (ROOT / "constraints.txt").read_text("utf-8")
LINES = [line for line in LOCK.splitlines() if not line.startswith("#")]
SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
MAC = {"platform_system": "Darwin", "sys_platform": "darwin", "os_name": "posix"}
SYSTEMS = {
    "Linux": {"platform_system": "Linux", "sys_platform": "linux", "os_name": "posix"},
    "Apple Mac": MAC | {"platform_machine": "arm64"},
    "Intel Mac": MAC | {"platform_machine": "x86_64"},
    "Windows": {"platform_system": "Windows", "sys_platform": "win32", "os_name": "nt"},
}


def applying(lines, machine):
    """Return the requirements on other packages than ours that hold on a machine."""
    others = [need for need in map(Requirement, lines) if need.name != SETTINGS["project"]["name"]]
    return [need for need in others if not need.marker or need.marker.evaluate(machine)]


def locked(machine):
    """Return each package's version on a machine."""
    pins = applying(LINES, machine)
    versions = {canonicalize_name(pin.name): str(pin.specifier).removeprefix("==") for pin in pins}
    assert len(versions) == len(pins), "a package has two versions"
    return versions


def unmet(lines, machine):
    versions = locked(machine)
    return [
        str(need)
        for need in applying(lines, machine)
        if (name := canonicalize_name(need.name)) not in versions
        or versions[name] not in need.specifier
    ]


def test_the_lock_holds_only_exact_versions_and_names_no_host_or_path():
    pin = re.compile(r"[a-z0-9-]+==[\w.]+( ; [\w .'()<>=!*]+)?")
    assert LINES and [line for line in LINES if not pin.fullmatch(line)] == []
    assert not re.search(r"[/\\@]", LOCK)


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13", "3.14"])
def test_the_lock_meets_every_requirement_of_the_project(system, python):
    machine = SYSTEMS[system] | {"python_version": python, "python_full_version": f"{python}.0"}
    project = SETTINGS["project"]
    extras = [line for extra in project["optional-dependencies"].values() for line in extra]
    needs = SETTINGS["build-system"]["requires"] + project["dependencies"] + extras
    assert unmet(needs, machine) == []


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_lock_holds_what_the_installed_packages_need_on_each_system(system):
    machine = SYSTEMS[system] | {"extra": ""}
    versions = locked(machine)
    needs = [
        line
        for package in metadata.distributions()
        if versions.get(canonicalize_name(package.name)) == package.version
        for line in package.requires or []
    ]
    assert needs and unmet(needs, machine) == []
