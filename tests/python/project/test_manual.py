# SPDX-License-Identifier: GPL-3.0-or-later
"""The manual's samples run, and its links lead somewhere. Those that install are in installed/."""
import os
import re
import subprocess
from pathlib import Path

import pytest
from gnuradio import farrow
from manual import PAGES, ROOT, samples


def pages_with(language):
    return [page for page in PAGES if samples(page, language)]


@pytest.mark.parametrize("page", pages_with("python"), ids=lambda page: page.name)
def test_python_samples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for sample in samples(page, "python"):
        exec(compile(sample, page.name, "exec"), names)
    assert len(names) > 1


@pytest.mark.slow
def test_the_command_line_samples(tmp_path):
    path = f"{Path(farrow.__file__).parents[2]}:{os.environ['PATH']}"
    subprocess.run(["bash", "-eo", "pipefail"], cwd=tmp_path, env={**os.environ, "PATH": path},
                   input="".join(samples("docs/command-line.md", "sh")), text=True, check=True)
    assert (tmp_path / "narrow.cs16").stat().st_size == 4 * 8000


@pytest.mark.slow
def test_the_readme_script(tmp_path):
    assert "scripts/run " in samples("README.md", "sh")[0]
    printed = subprocess.run([ROOT / "scripts/run"], cwd=tmp_path, check=True, text=True,
                             capture_output=True, env={
        **os.environ, "FARROW_BUILD": str(Path(farrow.__file__).parents[3])}).stdout
    spurs = [float(part.split()[0]) for part in printed.split("worst spur")[1:]]
    assert len(spurs) == 2 and -100 < min(spurs) <= max(spurs) < -80


def test_no_sample_is_left_out():
    found = {(page.name, language) for page in PAGES
             for language in re.findall(r"```(.*)\n", page.read_text())[::2]
             if language != "python"}
    assert found == {("README.md", "sh"), ("install.md", "sh"), ("command-line.md", "sh"),
                     ("kernels.md", "cmake"), ("kernels.md", "cpp"), ("architecture.md", "mermaid"),
                     ("tutorial.md", "sh"), ("tutorial.md", "text"), ("basics.md", ""),
                     ("bandpass.md", "text")}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
                              for title in re.findall(r"^#+ (.*)", target.read_text(), re.M)]
