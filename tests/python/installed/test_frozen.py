# SPDX-License-Identifier: GPL-3.0-or-later
"""Programs written against each release still work, unedited."""
import hashlib
import shutil
import sys

import pytest
import yaml
from manual import ROOT

pytestmark = pytest.mark.slow

FROZEN = ROOT / "tests/frozen"
RELEASES = sorted(path.name for path in FROZEN.iterdir() if path.is_dir())


@pytest.fixture(params=RELEASES)
def folder(request, user):
    """A copy of one release's programs, for this test alone to write in."""
    name = f"frozen_{request.param}_{request.function.__name__}"
    return shutil.copytree(FROZEN / request.param, user.home / name)


def test_no_file_is_edited_added_or_missing():
    lines = (FROZEN / "SHA256SUMS").read_text().splitlines()
    found = {path.relative_to(FROZEN).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
             for path in FROZEN.glob("*/**/*")
             if path.is_file() and "__pycache__" not in path.parts}
    assert found == {name: digest for digest, name in map(str.split, lines)}


def test_python(user, folder):
    user(sys.executable, "script.py", folder=folder)


def test_cpp(user, folder):
    user("cmake", "-S", "cpp", "-B", "build", folder=folder)
    user("cmake", "--build", "build", folder=folder)
    user(folder / "build/program", folder=folder)


def test_command_lines(user, folder):
    user("env", f"PYTHON={sys.executable}", "sh", "commands.sh", folder=folder)


def test_flowgraph(user, folder):
    user("grcc", "-o", folder, "flowgraph.grc", folder=folder)
    user(sys.executable, "flowgraph.py", folder=folder)

    # GRC drops a connection, parameter or option that it does not know, and carries on.
    drawn = yaml.safe_load((folder / "flowgraph.grc").read_text())
    assert (folder / "flowgraph.py").read_text().count("connect((self.") == len(
        drawn["connections"])
    installed = user.prefix / "share/gnuradio/grc/blocks"
    described = [yaml.safe_load(path.read_text()) for path in installed.glob("*farrow*.block.yml")]
    known = {block["id"]: {each["id"]: each for each in block["parameters"]} for block in described}
    for block in drawn["blocks"]:
        if "farrow" in block["id"]:
            for name, value in block["parameters"].items():
                parameter = known[block["id"]][name]
                assert parameter["dtype"] != "enum" or value in parameter["options"], block["name"]
