# SPDX-License-Identifier: GPL-3.0-or-later
from fractions import Fraction

import numpy as np
import pytest
from flowgraph import run, source_of
from gnuradio import blocks, digital, farrow, gr
from recordings import SATELLITES, count_frames, meter_messages, read_cu8, read_wav
from reference import noise, tone, whole
from scipy.signal import resample_poly


@pytest.mark.parametrize("name, satellite, frames", SATELLITES)
@pytest.mark.parametrize("output_rate", [44100, 50000, 64000])
@pytest.mark.slow
def test_resampled_recordings_keep_their_frames(name, satellite, frames, output_rate, tmp_path):
    rate, x = read_wav(name)
    y = run(farrow.resampler_ff(rate, output_rate), x).data
    assert count_frames(y, output_rate, satellite, tmp_path) == frames


@pytest.mark.parametrize("center_freq, messages", [(300e3, 1), (-700e3, 0)])
def test_the_bandpass_alone_brings_in_a_meter(center_freq, messages, tmp_path):
    x = read_cu8("wmbus_t1_offset_2400k.cu8")
    y = run(farrow.bandpass_cc(2.4e6, 1e6, center_freq, translate=True), x).data
    decoded = meter_messages(y, 1_000_000, tmp_path)
    assert [message["model"] for message in decoded] == ["Wireless-MBus"] * messages


def test_recordings_in_neighbouring_channels_keep_their_frames(tmp_path):
    signals = [read_wav(name)[1] for name, _, _ in SATELLITES]
    length = max(map(len, signals))
    spec = farrow.filter_spec(0.45, 0.5)
    wide = whole(farrow.kernel.synthesizer_cc(48e3, 50e3, 330e3, [-1, 0], spec),
                 np.stack([np.pad(x, (0, length - len(x))) for x in signals]))
    channels = whole(farrow.kernel.channelizer_cc(330e3, 50e3, 64e3, [-1, 0], spec), wide)
    for y, (_, satellite, frames) in zip(channels, SATELLITES):
        assert count_frames(y.real, 64000, satellite, tmp_path) == frames


@pytest.mark.slow
def test_recordings_keep_their_frames_through_a_combiner_as_cs16_and_a_tuner_bank(tmp_path):
    signals, centres = [read_wav(name)[1] for name, _, _ in SATELLITES], [-61_234.5, 57_777.7]
    combiner = farrow.kernel.combiner_cc(
        250e3, [farrow.carrier(centre, 48e3, 44e3, 4e3, 0.4 / np.abs(x).max())
                for centre, x in zip(centres, signals)], output_format="cs16", full_scale=2048)
    wide = whole(combiner, signals)
    assert wide.dtype == np.int16 and 500 < np.abs(wide).max() < 2048 and combiner.clipped() == 0
    bank = farrow.kernel.tuner_bank_cc(250e3, [(centre, 64e3, 48e3, 8e3) for centre in centres],
                                       input_format="cs16", full_scale=2048)
    for (_, satellite, frames), *parts in zip(SATELLITES, bank.process(wide), bank.flush()):
        assert count_frames(np.concatenate(parts).real, 64000, satellite, tmp_path) >= frames


def placed(x, rate, wide_rate, center_freq, count):
    """At another rate and centre, by SciPy's resampler."""
    ratio = Fraction(int(wide_rate), int(rate))
    y = resample_poly(x, ratio.numerator, ratio.denominator, window=("kaiser", 10))[:count]
    return np.pad(y * tone(center_freq / wide_rate, np.arange(len(y))), (0, count - len(y)))


def neighbours(one, level, wide_rate, count):
    """Noise that fills 10% of a channel's rate, from each edge of its stopband outwards."""
    away = np.abs(np.fft.fftfreq(count, 1 / wide_rate) - one.center_freq)
    away -= one.bandwidth / 2 + one.transition
    x = np.fft.ifft(noise(count) * ((away > 0) & (away < 0.1 * one.output_rate)))
    return x * np.sqrt(2) * level / x.std()


@pytest.mark.slow
def test_satellites_beside_strong_neighbours_keep_their_frames_in_a_tuner_bank(tmp_path):
    signals = [read_wav(name)[1] for name, _, _ in SATELLITES]
    channels = [farrow.channel(-61_234.5, 64000, 48e3, 8e3),
                farrow.channel(57_777.7, 57_345, 44e3, 6e3)]
    count = 5 * max(map(len, signals)) // 2**16 * 2**16 + 2**16
    wide = sum(placed(x, 48e3, 240e3, one.center_freq, count)
               + neighbours(one, 100 * x.std(), 240e3, count) for x, one in zip(signals, channels))
    bank = farrow.kernel.tuner_bank_cc(240e3, channels, structure="fft")
    for one, (_, satellite, frames), *parts in zip(channels, SATELLITES, bank.process(wide),
                                                   bank.flush()):
        y = np.concatenate(parts).real
        assert count_frames(y, int(one.output_rate), satellite, tmp_path) >= frames


def test_a_meter_beside_strong_neighbours_comes_through_a_tuner_bank(tmp_path):
    x, one = read_cu8("wmbus_t1_offset_2400k.cu8"), farrow.channel(-812_345.6, 1e6)
    count = 2 * len(x)
    wide = placed(x, 2.4e6, 4.8e6, one.center_freq - 300e3, count)
    wide += neighbours(one, 100 * x.std(), 4.8e6, count)
    bank = farrow.kernel.tuner_bank_cc(4.8e6, [one], structure="fft")
    y = np.concatenate([bank.process(wide)[0], bank.flush()[0]])
    assert [message["model"] for message in meter_messages(y, 1_000_000, tmp_path)] == [
        "Wireless-MBus"]


def test_a_receiver_of_our_bandpass_and_synchroniser():
    rate, x = read_wav("picsat_9k6.wav")
    top, frames = gr.top_block(), blocks.message_debug()
    deframer = digital.hdlc_deframer_bp(15, 10_000)  # it passes only those whose CRC is right
    top.connect(source_of(np.pad(x, (0, 10 * rate))),
                farrow.bandpass_fc(rate, 2.5 * 9600, 12e3, translate=True),
                farrow.symbol_sync_cc(2.5, normalize=True), digital.costas_loop_cc(0.1, 2),
                blocks.complex_to_real(), digital.binary_slicer_fb(), digital.diff_decoder_bb(2),
                digital.map_bb([1, 0]), digital.descrambler_bb(0x21, 0, 16), deframer)
    top.msg_connect(deframer, "out", frames, "store")
    top.run()
    print(frames.num_messages(), "frames")
    assert frames.num_messages() >= 55
