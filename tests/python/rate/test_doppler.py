# SPDX-License-Identifier: GPL-3.0-or-later
"""set_doppler, against a path whose delay is worked out apart."""
import numpy as np
import pytest
from flowgraph import Tag, run, uhd_time
from gnuradio import farrow
from manual import samples
from reference import assert_close, in_pieces, noise, tone, whole
from scipy.interpolate import PPoly

LIGHT, NOW = 299_792_458, 1_717_156_800
FINE = farrow.filter_spec(0.3, ripple_db=0.001)


def a_pass(seconds, step=1.0):
    """Overhead at 600 km, squeezed into that time."""
    times = np.arange(0, seconds + step, step)
    along = 7500 * (times - seconds / 2) * 600 / seconds
    return times, 7500 * along / np.hypot(along, 6e5)


def delay_of(times, range_rates):
    """In seconds, from time zero."""
    slopes = np.diff(range_rates) / np.diff(times)
    gained = PPoly(np.array([slopes, range_rates[:-1]]) / LIGHT, times).antiderivative()
    return lambda t: gained(t) - gained(0)


def received(t, delay, carrier_freq, offset, freq):
    return tone(offset, t) * tone(-carrier_freq, delay(t)) * tone(freq, t - delay(t))


def errors_in(y, rate, freqs):
    """Of two tones: the carrier's phase in radians, and the time in samples."""
    n = np.arange(y.shape[1])
    low, high = np.angle(y * [tone(-freq / rate, n) for freq in freqs])[:, 200:-200]
    apart = 2 * np.pi * np.ptp(freqs) / rate
    return np.abs(low + high).max() / 2, np.abs(high - low).max() / apart


@pytest.mark.slow
def test_a_ten_minute_pass_at_2200_mhz():
    """The band is narrow, so the shift of 55 kHz wraps round it many times."""
    table, rate, freqs = a_pass(600), 7999.7, (-1000, 1000)
    t, delay = np.arange(int(599 * rate)) / rate, delay_of(*table)
    kernel = farrow.kernel.bandpass_cc(rate, 4000, 700, FINE, translate=True, streams=2)
    kernel.set_doppler(*table, 2.2e9)
    y = whole(kernel, np.array([received(t, delay, 2.2e9, 700, freq) for freq in freqs]))
    phase, time = errors_in(y, 4000, freqs)
    assert phase < 1e-3 and time < 1e-3


@pytest.mark.parametrize("rate, keywords", [
    (48e3, {}), (96e3, {"rate_range": 0}), (48e3, {"modulator": "polynomial"}),
    (960e3, {"rate_range": 0}), (1.3e6, {})], ids=str)
@pytest.mark.parametrize("translate", [True, False])
def test_a_receiver_gets_what_was_sent(every_back_end, rate, keywords, translate):
    table, freqs, centre = a_pass(0.4, 0.0301), (-9e3, 9e3), 1e5
    t, delay = np.arange(380_000) / 960e3, delay_of(*table)
    kernel = farrow.kernel.bandpass_cc(960e3, rate, centre, FINE, translate, streams=2, **keywords)
    kernel.set_doppler(*table, 437e6)
    y = in_pieces(kernel, np.array([received(t, delay, 437e6, centre, f) for f in freqs]),
                  [70_001, 1, 333])
    assert abs(y.shape[1] - (t[-1] - delay(t[-1])) * rate) < 3
    y = y * (1 if translate else tone(-centre / rate, np.arange(y.shape[1])))
    phase, time = errors_in(y, rate, freqs)
    assert phase < 2e-3 and time < 0.01


@pytest.mark.parametrize("kind", ["cc", "cf"])
def test_a_transmitter_sends_what_arrives_right(kind):
    table, rate, centre, carrier_freq = a_pass(2, 0.1), 400e3, 1e5, 437e6
    delay, n = delay_of(*table), np.arange(18_000)
    kernel = getattr(farrow.kernel, "bandpass_" + kind)(9600, rate, centre, FINE, False, True)
    kernel.set_doppler(*table, carrier_freq)
    y = whole(kernel, tone(2000 / 9600, n))
    arrival = sent = np.arange(len(y)) / rate
    for _ in range(4):
        arrival = sent + delay(arrival)
    # On the air it is y times the radio's own carrier, which arrives with the phase it left with.
    wanted = tone(2000 + centre, arrival) * tone(carrier_freq - centre, arrival - sent)
    assert_close(y[2000:-2000], (wanted if kind == "cc" else wanted.real)[2000:-2000], 1e-3)


@pytest.mark.parametrize("call", [7, None])
def test_a_block_reads_the_table_by_its_time_tags(call):
    times, range_rates = a_pass(1, 0.125)
    x = noise(40_000)
    kernel, block = (module.bandpass_cc(1e5, 3e4, 9e3, translate=True)
                     for module in (farrow.kernel, farrow))
    kernel.set_doppler(times - 0.25, range_rates, 2.2e9)
    block.set_doppler(times + NOW, range_rates, 2.2e9)
    tags = [Tag(n, "rx_time", uhd_time(NOW, 0.25 + n / 1e5)) for n in (0, 12_345)]
    assert_close(run(block, x, tags, call).data, whole(kernel, x), 1e-4)


def test_each_packet_is_corrected_for_its_own_time_and_has_its_length():
    table, count = ([0, 10], [-90e3, 90e3]), 20_000
    block = farrow.bandpass_cc(1e4, 4e4, 0, None, False, True, length_tag_key="len")
    block.set_doppler(*table, 1e6)
    tags = [Tag(i * count, key, value) for i, time in enumerate([0, 8])
            for key, value in [("len", count), ("tx_time", uhd_time(time, 0))]]
    output = run(block, np.ones(2 * count, complex), tags)
    lengths = [tag.value for tag in output.tags("len")]
    assert lengths == [np.ceil(4 * count * (1 - speed / LIGHT)) for speed in (-72e3, 72e3)]
    for y, speed in zip(np.split(output.data, lengths[:1]), (-72e3, 72e3)):
        shift = np.angle(np.vdot(y[999:-1000], y[1000:-999])) * 4e4 / (2 * np.pi)
        assert shift == pytest.approx(1e6 * speed / LIGHT, abs=0.2)
    assert sum(lengths) == len(output.data)


def test_a_new_filter_in_the_pass_keeps_its_time():
    table, freqs = ([0, 1], [9e4, 9e4]), (-4e3, 4e3)
    t = np.arange(100_000) / 1e5
    x = np.array([received(t, delay_of(*map(np.array, table)), 1e6, 0, freq) for freq in freqs])
    kernel = farrow.kernel.bandpass_cc(1e5, 3e4, 0, FINE, True, streams=2)
    kernel.set_doppler(*table, 1e6)
    first = kernel.process(x[:, :30_000])
    kernel.set_filter(farrow.filter_spec(0.2, 0.4, ripple_db=0.001))
    assert errors_in(np.hstack([first, whole(kernel, x[:, 30_000:])]), 3e4, freqs)[1] < 1e-3


def test_an_empty_table_turns_it_off():
    kernel = farrow.kernel.bandpass_cc(1e5, 5e4, 0, translate=True)
    kernel.set_doppler([0], [3000], 1e8)
    shifted = kernel.process(np.ones(5000))
    kernel.set_doppler([], [], 1e8)
    steady = kernel.process(np.ones(5000))
    assert np.angle(shifted[-1] / shifted[-2]) == pytest.approx(2 * np.pi * 1e3 / 5e4, rel=2e-3)
    assert_close(steady[100:], np.full(len(steady) - 100, steady[-1]))


@pytest.mark.parametrize("table, text", [
    (([0, 1], [5], 1e9), "the length of range_rates is 1, but must be 2"),
    (([0, 1, 1], [5, 5, 5], 1e9), r"times\[2\] is 1, but must be later"),
    (([0, np.nan], [5, 5], 1e9), r"times\[1\] is nan"),
    (([0, 1], [5, 3e5], 1e9), r"range_rates\[1\] is 3"),
    (([0, 1], [5, 5]), "carrier_freq is 0"),
    (([0, 1], [5, 5], 437.1), "carrier_freq is 437.1")])
def test_a_bad_table_is_refused(table, text):
    with pytest.raises(ValueError, match=text):
        farrow.kernel.bandpass_cc(1e5, 5e4, 0).set_doppler(*table)


def test_bursts_that_are_sent_with_no_time_get_one_warning(log):
    block = farrow.bandpass_cc(1e4, 4e4, 0, None, False, True, length_tag_key="len")
    block.set_doppler([0, 10], [0, 1], 1e9)
    run(block, np.ones(300, complex), [Tag(first, "len", 100) for first in (0, 100, 200)])
    assert ["offset 100 has no tx_time" in line for line in log()] == [True]


@pytest.mark.parametrize("start", [NOW, 1800, -3600])
def test_a_table_on_another_clock_gets_a_warning(start):
    kernel = farrow.kernel.bandpass_cc(1e5, 5e4, 0)
    kernel.set_doppler([start, start + 1], [0, 1], 1e9)
    with pytest.warns(RuntimeWarning, match="the stream's clock is at 0 s"):
        kernel.process(np.ones(100))


@pytest.mark.parametrize("text", [
    "1717156800 -7000.5\n1717156801.5 12\n",
    "\ufeffPass of the day\r\n\"time\";\"range rate (m/s)\"\r\n1717156800;-7000.5\r\n\r\n"
    "1717156801.5;+12",
    "# UTC\n2024-05-31T12:00:00Z, -7000.5  # rises\n2024-05-31 12:00:01.5\t1.2e1,\n"])
def test_a_file_in_any_usual_form(text, tmp_path):
    (path := tmp_path / "pass.txt").write_bytes(text.encode())
    times, range_rates = farrow.read_doppler(path)
    assert (list(times), list(range_rates)) == ([NOW, NOW + 1.5], [-7000.5, 12])
    by_file, by_call = (farrow.kernel.bandpass_cc(1e3, 1e3, 0, **keywords) for keywords in (
        {"doppler_file": path, "carrier_freq": 1e6, "doppler_start": NOW - 1}, {}))
    by_call.set_doppler([1, 2.5], range_rates, 1e6)
    assert np.array_equal(whole(by_file, noise(3000)), whole(by_call, noise(3000)))


@pytest.mark.parametrize("text, error", [
    ("0 1\n\n1 fast\n", "line 3: the range rate is 'fast'"),
    ("0 1\n0 2\n", "line 2: the time is 0, but must be later"),
    ("0,5;1,5\n", "line 1: it is '0,5;1,5', but must be a time and a range rate"),
    ("2024-02-30T00:00:00 1\n", "line 1: the time is '2024-02-30"),
    ("2024-05-31T12:00:00+02:00 1\n", "line 1: the time is"),
    ("time, range rate (km/s)\n0 7\n", "line 1: the heading is"),
    ("0 437000000\n", "line 1: the range rate is 437000000"),
    ("0 1\nend of pass\n", "line 2"),
    ("# nothing\n", "has no line")])
def test_a_bad_file_names_the_line(text, error, tmp_path):
    (path := tmp_path / "pass.txt").write_text(text)
    with pytest.raises(ValueError, match=f"pass.txt.*{error}"):
        farrow.read_doppler(path)


def test_the_manuals_file(tmp_path):
    (path := tmp_path / "pass.txt").write_text(samples("docs/bandpass.md", "text")[0])
    assert list(farrow.read_doppler(path)[0]) == [NOW, NOW + 1]
