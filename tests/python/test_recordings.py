# SPDX-License-Identifier: GPL-3.0-or-later
import pytest
from flowgraph import run
from gnuradio import farrow
from recordings import SATELLITES, count_frames, read_wav


@pytest.mark.parametrize("name, satellite, frames", SATELLITES)
@pytest.mark.parametrize("output_rate", [44100, 50000, 64000])
def test_resampled_recordings_keep_their_frames(name, satellite, frames, output_rate, tmp_path):
    rate, x = read_wav(name)
    y = run(farrow.resampler_ff(rate, output_rate), x).data
    assert count_frames(y, output_rate, satellite, tmp_path) == frames
