# SPDX-License-Identifier: GPL-3.0-or-later
"""Installs the module, and gives tests a user who has nothing else.

FARROW_INSTALL chooses how. By default the current build goes to a temporary prefix. The other ways
build the last commit afresh, with the manual's own commands; `system` and `deb` change the machine.
"""
import os
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio import farrow
from manual import ROOT, samples

HEADINGS = {"home": "In your home folder", "system": "For every user", "deb": "Debian packages"}


class User:
    def __init__(self, home, prefix):
        self.home, self.prefix, self.settings = home, prefix, ""
        self.examples = prefix / "share/gnuradio/examples/farrow"

    def __call__(self, *command, folder=None):
        """What a command prints, with nothing set but what the install said to set."""
        kept = {name: value for name, value in os.environ.items()
                if name in ("PATH", "CMAKE_CXX_COMPILER_LAUNCHER") or name.startswith("CCACHE")}
        result = subprocess.run(
            ["sh", "-c", self.settings + 'exec "$@"', "sh", *command], cwd=folder or self.home,
            env={**kept, "HOME": str(self.home), "QT_QPA_PLATFORM": "offscreen"},
            capture_output=True, text=True)
        assert result.returncode == 0, (result.stdout + result.stderr)[-5000:]
        return result.stdout

    def python(self, *arguments):
        return self(sys.executable, *arguments)

    def shell(self, script, folder):
        return self("sh", "-ec", script.replace("sudo ", "") if os.getuid() == 0 else script,
                    folder=folder)

    def take_settings(self, printed):
        self.settings = "".join(line + "\n" for line in printed.splitlines()
                                if line.strip().startswith("export "))

    def build(self, source):
        """Returns the build folder of a CMake project."""
        folder = self.home / (source.name + "_build")
        self("cmake", "-S", source, "-B", folder)
        self("cmake", "--build", folder)
        return folder


@pytest.fixture(scope="session")
def user(tmp_path_factory):
    home, way = tmp_path_factory.mktemp("home"), os.environ.get("FARROW_INSTALL")
    user = User(home, {"system": Path("/usr/local"), "deb": Path("/usr")}.get(way, home / ".local"))
    if not way:
        build = Path(farrow.__file__).parents[3]
        user.take_settings(user("cmake", "--install", build, "--prefix", user.prefix))
        yield user
        return
    clone = tmp_path_factory.mktemp("source") / "gr-farrow"
    install, remove = samples("docs/install.md", "sh", HEADINGS[way])
    user("git", "clone", ROOT.as_uri(), clone)
    user.take_settings(user.shell(install, clone))
    hidden = clone.rename(clone.with_name("out of reach"))
    yield user
    user.shell(remove, hidden.rename(clone))
    assert not list((user.prefix / "lib").rglob("*farrow*"))
