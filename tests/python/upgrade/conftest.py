# SPDX-License-Identifier: GPL-3.0-or-later
from functools import partial

import pytest
import yaml
from gnuradio.farrow._upgrade.scope import platform
from gnuradio.grc.core.cache import Cache
from gnuradio.grc.core.io import yaml as grc_yaml


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch, request):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("gnuradio.grc.core.platform.Cache",
                        lambda _, **more: Cache(str(tmp_path / "cache.json"), **more))
    # GRC's parser takes most of these tests' time, and the one in C reads the same.
    monkeypatch.setattr(grc_yaml, "safe_load", partial(yaml.load, Loader=yaml.CSafeLoader))
    platform()
    if request.path.name == "test_grc_files.py":
        monkeypatch.setattr(grc_yaml, "safe_load", yaml.safe_load)
