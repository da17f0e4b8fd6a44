# SPDX-License-Identifier: GPL-3.0-or-later
"""What reaches each display of the Qt examples is what the example says."""
import json
import sys

import numpy as np
import pytest
import yaml
from scipy import signal

pytestmark = pytest.mark.slow

# Runs a flowgraph, and saves what reached each display once all have taken enough.
RUN = """
import importlib, json, os, sys, time
import numpy as np
from gnuradio import blocks
from PyQt5 import Qt
os.environ.update(GR_CONF_AUDIO_AUDIO_MODULE="alsa",
                  GR_CONF_AUDIO_ALSA_DEFAULT_OUTPUT_DEVICE="null")
application = Qt.QApplication([])
top, taps = getattr(importlib.import_module(sys.argv[1]), sys.argv[1])(), {}
for source, port, display, into in json.loads(sys.argv[2]):
    block = getattr(top, source)
    is_real = block.output_signature().sizeof_stream_item(int(port)) == 4
    tap = taps[display + into] = blocks.vector_sink_f() if is_real else blocks.vector_sink_c()
    top.connect((block, int(port)), tap)
top.start()
top.show()
while min(getattr(top, name[:-1]).nitems_read(0) for name in taps) < 30000:
    application.processEvents()
    time.sleep(0.05)
top.stop()
top.wait()
np.savez("seen", **{name: np.array(tap.data()[:500000]) for name, tap in taps.items()})
os._exit(0)
"""


@pytest.fixture
def shown(user, tmp_path):
    def run(name):
        path = user.examples / f"{name}.grc"
        drawn = yaml.safe_load(path.read_text())
        displays = [block["name"] for block in drawn["blocks"] if block["id"].startswith("qtgui")]
        user("grcc", "-o", tmp_path, path)
        user(sys.executable, "-c", RUN, name,
             json.dumps([edge for edge in drawn["connections"] if edge[2] in displays]),
             folder=tmp_path)
        return np.load(tmp_path / "seen.npz")
    return run


def pitch(x, rate):
    """Of real audio, or of the tone on an FM carrier."""
    audio = np.angle(x[1:] * x[:-1].conj()) if np.iscomplexobj(x) else x
    freq, power = signal.periodogram(audio[1000:], rate, "hann")
    return pytest.approx(freq[power.argmax()], abs=4)


def stations(x, rate, centres, width):
    """Those of the centres that hold a tenth of the power or more."""
    freq, power = signal.welch(x, rate, nperseg=4096, return_onesided=False)
    return [centre for centre in centres
            if power[abs(freq - centre) < width / 2].sum() > 0.1 * power.sum()]


def test_the_channelizer(shown):
    seen = shown("qt_channelizer")
    grid = {12500 * (number - 9) + 6250: number for number in range(1, 17)}
    assert [grid[centre] for centre in stations(seen["band0"], 256e3, grid, 12500)] == [1, 8, 11]
    assert (pitch(seen["left0"], 16e3), pitch(seen["right0"], 16e3)) == (900, 1600)


def test_the_tuner(shown):
    seen, centres = shown("qt_tuner"), [-310e3, -45e3, 217e3]
    assert stations(seen["band0"], 1e6, centres, 20e3) == centres
    assert pitch(seen["channel0"], 44100) == 1500 and pitch(seen["audio0"], 44100) == 1500
    assert seen["audio0"][1000:].std() == pytest.approx(0.5**0.5, rel=0.02)


def test_the_scanner(shown):
    seen = shown("qt_scanner")
    assert (pitch(seen["wide0"], 96e3), pitch(seen["voice0"], 24e3)) == (1500, 700)
    # The narrow channel has the lines of a 300 Hz tone's FM, out to its edges and no further.
    freq, power = signal.periodogram(seen["narrow0"][4000:], 8000, "blackmanharris",
                                     return_onesided=False, detrend=False)
    assert power[abs((freq + 150) % 300 - 150) < 5].sum() > 0.99 * power.sum()
    assert power[abs(freq) > 2000].sum() < 1e-6 * power.sum()


def test_the_ssb_and_cw_receiver(shown):
    seen = shown("qt_ssb_cw")

    def level(name, freq):
        x = seen[name][3000:27000]
        return abs(np.mean(x * np.exp(-2j * np.pi * freq / 12000 * np.arange(len(x)))))

    for wanted in 600, 700, 2400:  # half of each is at the other sign in the audio
        assert level("heard0", wanted) == pytest.approx(level("band0", wanted) / 2, rel=0.02)
    for unwanted in 1470, -900:
        assert level("band0", unwanted) > 0.29 and level("heard0", unwanted) < 3e-4


def test_the_equaliser(shown):
    seen = shown("qt_equaliser")
    after, before = (signal.welch(seen[name][:30000], nperseg=256)[1][8::16]
                     for name in ("spectrum0", "spectrum1"))
    assert 10 * np.log10(after / before) == pytest.approx([6, 3, 0, -3, -6, -6, -3, 0], abs=0.5)


def test_the_two_resamplers(shown):
    seen = shown("qt_resampler")
    for name, spurs_db in [("our_spectrum0", -80), ("stock_spectrum0", -30)]:
        freq, power = signal.periodogram(seen[name][1000:], 70e3, ("kaiser", 14),
                                         return_onesided=False)
        assert 10 * np.log10(power[abs(freq - 15000) > 30].max() / power.max()) < spurs_db


def test_the_timed_bursts(shown):
    seen = shown("qt_timed_bursts")
    before, after = seen["before0"], seen["after0"]
    assert list(before[:40]) == [1] * 10 + [-1] * 10 + [1j] * 20
    # Each packet is converted alone, so all are the same, and longer by their ringing.
    length = next(n for n in range(150, 400) if np.array_equal(after[:n], after[n:2 * n]))
    assert after[:length].sum() == pytest.approx(20j * 30000 / 8000, abs=0.5)


def test_the_transmitter(shown):
    y = shown("qt_transmitter")["scope0"][:21_000]
    # The third packet is the slowest, and so rings in for 4.3 ms.
    for start, end, centres in [(5, 13, [-70e3]), (15, 21, [-70e3, 10e3]), (77, 83, [80e3])]:
        part = y[250 * start:250 * end]
        assert stations(np.pad(part, 2048), 250e3, [-70e3, 10e3, 80e3], 35e3) == centres


def test_the_satellite_pass(shown):
    seen = shown("qt_satellite_pass")
    assert stations(seen["heard0"][:30_000], 96e3, [20e3, 30.5e3], 3e3) == [30.5e3]
    y = seen["corrected0"][100:30_000]
    t = np.arange(100, 30_000) / 8000
    assert np.abs(y - (1 + 0.5 * np.cos(2 * np.pi * 1000 * t))).max() < 0.06


def test_the_timing_recovery(shown):
    seen = shown("qt_timing_recovery")
    symbols = seen["constellation0"][5000:]
    nearest = (np.sign(symbols.real) + 1j * np.sign(symbols.imag)) / 2**0.5
    assert 10 * np.log10(np.mean(np.abs(symbols - nearest)**2)) == pytest.approx(-20, abs=1.5)
    assert seen["period0"][5000:].mean() == pytest.approx(4 * 1.002, abs=2e-4)
    assert abs(seen["error0"][5000:].mean()) < 0.01


def test_the_fsk_bursts(shown):
    seen = shown("qt_fsk_bursts")
    bits = seen["scope0"][:30000].astype(np.uint8)
    packet = np.unpackbits(np.frombuffer(b"\x2d\xd4\x1a\xcfCQ FARROW", np.uint8))
    assert bits.tobytes().count(packet.tobytes()) >= 16  # of 18
    assert np.array_equal(bits, seen["scope1"][:30000] >= 0)


def test_qpsk_bursts_with_an_unknown_carrier(shown):
    seen = shown("qt_qpsk_bursts")
    slots = seen["constellation0"][1000:26_000]
    bursts = np.abs(slots) > 0.55
    assert 0.39 < bursts.mean() < 0.42
    assert np.mean(slots[bursts]**4).real < -0.85 and abs(np.mean(seen["received0"]**4)) < 0.05
