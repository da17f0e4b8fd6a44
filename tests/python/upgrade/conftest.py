# SPDX-License-Identifier: GPL-3.0-or-later
import pytest
from gnuradio.grc.core import Constants


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Constants, "CACHE_FILE", str(tmp_path / "cache.json"))
