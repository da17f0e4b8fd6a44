# SPDX-License-Identifier: GPL-3.0-or-later
"""What the scripts install, on systems that are played by a few shell scripts."""
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio import farrow
from manual import ROOT

BOOKWORM = {"gnuradio*": "3.10.5.1-3", "libvolk-dev": None}
TRIXIE = {"gnuradio*": "3.10.12.0-1", "libvolk2-dev": "(none)"}


class System:
    def __init__(self, folder):
        self.folder = folder
        for name in "bash sh env awk sed grep tr nproc cat".split():
            (folder / name).symlink_to(shutil.which(name))
        self.add("id", "echo 1000")
        self.add("sudo", '"$@"')

    def add(self, name, script):
        (self.folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (self.folder / name).chmod(0o755)

    def add_apt(self, versions, installed="none"):
        cases = "".join(f"{name}) {'echo Candidate: ' + repr(version) if version else ''};;\n"
                        for name, version in versions.items())
        self.add("apt-cache", f"case $2 in\n{cases}*) echo '  Candidate: 1.0';;\nesac")
        self.add("apt-get", f'echo "$@" >>{self.folder}/asked')
        self.add("dpkg-query", f'shift 3; for name; do case $name in {installed}) '
                               "echo install ok installed;; esac; done")

    def need(self, groups, **settings):
        return subprocess.run(
            ["bash", "-euo", "pipefail", "-c", f". $root/scripts/common.sh; need {groups}"],
            env={"PATH": str(self.folder), "root": str(ROOT), **settings}, capture_output=True,
            text=True)

    def installed(self):
        asked = self.folder / "asked"
        return {word for line in (asked.read_text() if asked.exists() else "").splitlines()
                if line.startswith("install") for word in line.split()[1:] if word[0] != "-"}


@pytest.fixture
def system(tmp_path):
    return System(tmp_path)


@pytest.mark.parametrize("release, volk", [(BOOKWORM, "libvolk2-dev"), (TRIXIE, "libvolk-dev")])
def test_each_release_gets_its_own_name_for_volk(system, release, volk):
    system.add_apt(release, "cmake|g++")
    assert system.need("build").returncode == 0
    names = system.installed()
    assert {name for name in names if "volk" in name} == {volk}
    assert {"gnuradio-dev", "libhwy-dev"} <= names and not {"cmake", "g++", "mypy"} & names


def test_a_system_that_has_it_all_is_left_alone(system):
    system.add_apt({**TRIXIE, "libhwy-dev": None}, "[!l]*|lib[!h]*")  # but what it cannot have
    result = system.need("build run grc test")
    assert result.returncode == 0 and not result.stdout and not (system.folder / "asked").exists()


def test_an_optional_package_may_be_missing_and_another_may_not(system):
    system.add_apt({**TRIXIE, "libhwy-dev": None, "mypy": "(none)"})
    refused = system.need("build lint")
    assert refused.returncode == 1 and "no package mypy" in refused.stderr
    assert not system.installed()
    result = system.need("build")
    assert result.returncode == 0 and "no libhwy-dev" in result.stderr
    assert "cmake" in system.installed()


def test_an_old_gnu_radio_is_refused_before_anything_is_installed(system):
    system.add_apt({"gnuradio*": "3.8.2.0-14"})
    result = system.need("build")
    assert result.returncode == 1 and not system.installed()
    assert "GNU Radio 3.8.2" in result.stderr and "Conda" in result.stderr


def test_a_gnu_radio_from_source_gets_no_second_one(system):
    system.add_apt({"gnuradio*": "3.8.2.0-14"})
    system.add("gnuradio-config-info", "")
    assert system.need("build").returncode == 0
    assert "cmake" in system.installed() and "gnuradio" not in system.installed()


@pytest.mark.parametrize("manager, words", [
    ("dnf", ["dnf install", " gnuradio-devel "]), ("pacman", ["pacman -S", " libvolk "]),
    ("brew", ["brew install", " eigen "]), ("zypper", ["Debian calls", " libeigen3-dev "])])
def test_other_systems_get_the_names_and_a_pointer_to_conda(system, manager, words):
    system.add(manager, f"echo ran >{system.folder}/asked")
    result = system.need("build")
    assert result.returncode == 0 and not (system.folder / "asked").exists()
    assert all(word in result.stderr for word in [*words, "Conda"]) and "?" not in result.stderr


def test_a_conda_environment_comes_before_apt(system):
    system.add_apt(TRIXIE)
    (system.folder / "bin").mkdir()
    system.add("bin/gnuradio-config-info", "")
    result = system.need("build", CONDA_PREFIX=str(system.folder))
    assert " libboost-devel " in result.stderr and not system.installed()


@pytest.mark.slow
def test_run_grc_opens_an_example_on_the_build(system):
    system.add_apt(TRIXIE, "[!g]*|g++|gnuradio*")
    system.add("gnuradio-companion", "")
    (system.folder / "gnuradio-companion").write_text(
        "import subprocess, sys\n"
        f"sys.exit(subprocess.call([sys.executable, {shutil.which('grcc')!r}, '-o', "
        f"{str(system.folder)!r}, sys.argv[1]]))")
    settings = {"PATH": f"{system.folder}:{Path(sys.executable).parent}:{os.environ['PATH']}",
                "HOME": str(system.folder), "FARROW_BUILD": str(Path(farrow.__file__).parents[3])}
    system.add("cmake", "")  # other tests are using the build
    blind = subprocess.run([ROOT / "scripts/run", "--grc"], env=settings, capture_output=True)
    assert blind.returncode == 1 and b"needs a display" in blind.stderr
    subprocess.run([ROOT / "scripts/run", "--grc"], env={**settings, "DISPLAY": "none"}, check=True)
    assert system.installed() == {"gir1.2-gtk-3.0"}
    assert "farrow.bandpass_cc" in (system.folder / "qt_tuner.py").read_text()
