# SPDX-License-Identifier: GPL-3.0-or-later
"""The library, the packages and the soname tell one version."""
import re
from pathlib import Path

from gnuradio import farrow
from manual import ROOT

SERIES = farrow.__version__.rpartition(".")[0]


def test_the_packages_have_the_librarys_version():
    assert f"  version: {farrow.__version__}\n" in (ROOT / "conda/meta.yaml").read_text()
    assert (ROOT / "debian/changelog").read_text().startswith(f"gr-farrow ({farrow.__version__})")


def test_debians_libraries_are_named_by_the_soname():
    assert f"/libgnuradio-farrow.so.{farrow.__version__}" in Path("/proc/self/maps").read_text()
    control = (ROOT / "debian/control").read_text()
    assert set(re.findall(r"lib[a-z-]*farrow[a-z-]*([\d.]+)", control)) == {SERIES}
    assert set(re.findall(r"^Package: (.*)", control, re.MULTILINE)) == {
        path.stem for path in ROOT.glob("debian/*.install")}
