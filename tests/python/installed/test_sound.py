# SPDX-License-Identifier: GPL-3.0-or-later
"""The examples that make sound, through GNU Radio's audio sink into a real PulseAudio."""
import json
import shutil
import sys

import pytest
from manual import ROOT

pytestmark = [pytest.mark.slow,
              pytest.mark.skipif(not shutil.which("pulseaudio"), reason="PulseAudio is missing")]


@pytest.mark.parametrize("path, latency, pitches, displays", [
    ("tutorial/step3_listen.grc", 0.2, [392, 523, 587, 659], 2),
    ("qt_fm_to_audio.grc", 0.15, [440], 0)])
def test_it_plays_with_its_displays_live(user, path, latency, pitches, displays, tmp_path):
    printed = user(sys.executable, ROOT / "tests/python/sound_example.py", "pulse",
                   user.examples / path, "12", folder=tmp_path)
    heard = json.loads(printed.split("heard:")[-1].splitlines()[0])
    assert min(abs(heard["pitch"] - pitch) for pitch in pitches) < 4 and heard["level"] > 0.05
    assert len(heard["displays"]) == displays and all(count > 0 for count in heard["displays"])
    # A busy machine can stall a thread for longer than the latency, so bench/run counts the gaps.
    assert heard["silence"] < 0.1 and "no clock" not in printed
    assert heard["reported"] == pytest.approx(latency, abs=0.1)
    assert latency < heard["last_delay"] < latency + 0.6  # with ALSA's own 0.32 s
