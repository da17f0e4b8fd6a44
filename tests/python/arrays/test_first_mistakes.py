# SPDX-License-Identifier: GPL-3.0-or-later
"""What trips a new user: edges in Hz, the wrong axis, a signal's ends, and a radio frequency."""
import numpy as np
import pytest
from flowgraph import Tag, run
from gnuradio import farrow
from gnuradio.farrow import design
from reference import assert_close, noise, sum_at, tone, whole

pytestmark = pytest.mark.filterwarnings("error")


def test_edges_in_hz_hold_at_those_frequencies():
    spec = farrow.filter_spec.from_hz(8000, 2700, 3300, attenuation_db=90, ripple_db=0.01)
    assert spec == farrow.filter_spec(2700 / 8000, 3300 / 8000, 90, 0.01)
    kept, stopped = (np.abs(farrow.resample(tone(freq / 48000, np.arange(9000)), 48000, 8000,
                                            spec))[200:-200] for freq in (2700, -3300))
    assert np.abs(20 * np.log10(kept)).max() < 0.005 and stopped.max() < 10**-4.5
    assert farrow.filter_spec.from_hz(rate=48000, passband=19200) == farrow.filter_spec()


@pytest.mark.parametrize("rate", [3, 44100, 48000 / 1.001, 2.4e6])
def test_edges_in_hz_may_lie_on_their_limits(rate):
    for passband, stopband in [(0.01, 0.02), (0.01, 0.99), (0.49, 0.5), (0.49, 0.51)]:
        spec = farrow.filter_spec.from_hz(rate, passband * rate, stopband * rate)
        assert (spec.passband, spec.stopband) == pytest.approx((passband, stopband), rel=1e-12)


@pytest.mark.parametrize("arguments, message", [
    ((48000, 24000), "passband is 24000 Hz, but must be from 0 Hz to under 24000 Hz"),
    ((48000, -250), "passband is -250 Hz"), ((48000, np.nan), "passband is nan"),
    ((48000, 3000, 2900), "stopband is 2900 Hz, but must be from 3000.3 Hz to 45000 Hz"),
    ((0, 1), "rate is 0"), ((np.inf, 1), "rate is inf"), ((8000, 3000, None, 200), "attenuation")])
def test_errors_of_edges_in_hz_are_in_hz(arguments, message):
    with pytest.raises(ValueError, match=message):
        farrow.filter_spec.from_hz(*arguments)


def test_hz_in_place_of_a_fraction_points_to_from_hz():
    with pytest.raises(ValueError, match="for Hz, use filter_spec.from_hz"):
        farrow.filter_spec(6000, 9000)


@pytest.mark.parametrize("shape, axis", [((48000, 2), 0), ((1000, 1), 0), ((3, 5000, 8), 1)])
def test_time_along_a_short_last_axis_gets_a_warning(shape, axis):
    x = np.zeros(shape)
    for call in (lambda **axes: farrow.resample(x, 2, 1, **axes),
                 lambda **axes: farrow.resample(x, 2, 1, center_freq=0.1, **axes),
                 lambda **axes: farrow.interpolate(x, [0.5], **axes)):
        with pytest.warns(UserWarning, match=f"Give axis={axis} ") as caught:
            y = call()
        assert [one.filename for one in caught] == [__file__]
        assert y.shape == call(axis=-1).shape != call(axis=axis).shape


@pytest.mark.parametrize("shape", [(2, 48000), (10_000, 64), (8, 8), (2,), (48000, 0)])
def test_other_shapes_get_none(shape):
    assert farrow.resample(np.zeros(shape), 2, 1).shape == (*shape[:-1], shape[-1] // 2)


@pytest.mark.parametrize("edges", ["hold", "reflect"])
@pytest.mark.parametrize("ratio", [1e-3, 1 / 42.67, 0.5, 147 / 160, 1, 2.7183])
@pytest.mark.parametrize("count", [1, 2, 3000])
def test_a_constant_stays_constant_to_its_ends(edges, ratio, count):
    x = np.full(count, 100)
    y = farrow.resample(x, 1, ratio, edges=edges)
    assert y.dtype == np.float32 and len(y) == len(farrow.resample(x, 1, ratio))
    assert np.abs(y - 100).max() < 0.6


@pytest.mark.parametrize("edges", ["zeros", "hold", "reflect"])
@pytest.mark.parametrize("count", [3, 200])
@pytest.mark.parametrize("ratio", [0.37, 1.5, 2.7183])
def test_edges_against_the_defining_sum(edges, count, ratio):
    x, filter, margin = noise(count), design.windowed_sinc(16, 4), 20
    n = np.arange(-margin, count + margin)
    longer = {"zeros": x[n.clip(0, count - 1)] * (n == n.clip(0, count - 1)),
              "hold": x[n.clip(0, count - 1)],
              "reflect": np.r_[x, x[-2:0:-1]][n % (2 * count - 2)]}[edges]
    y = farrow.resample(np.stack([x, -x], 1), 1, ratio, filter, axis=0, edges=edges)
    assert_close(-y[:, 1], sum_at(longer, margin + np.arange(len(y)) / ratio, filter.coefficients,
                                  1), 1e-4)


def test_edges_keep_a_bands_phase():
    x = np.cos(np.pi / 4 * np.arange(801))  # its own mirror image at both ends
    assert_close(farrow.resample(x, 8, 1, center_freq=1, edges="reflect"), np.full(101, 0.5), 0.007)


def test_bad_edges():
    assert farrow.resample([], 1, 2, edges="hold").shape == (0,)
    with pytest.raises(ValueError,
                       match="'mean', but must be 'zeros', 'hold', 'reflect', 'wrap' or"):
        farrow.resample([1], 1, 2, edges="mean")
    with pytest.raises(ValueError, match="keep_ringing"):
        farrow.resample([1], 1, 2, edges="hold", keep_ringing=True)


# What makes each, and what retunes it.
TUNERS = {
    "bandpass": (lambda kind, freq: kind.bandpass_cc(2.4e6, 48e3, freq, translate=True),
                 lambda tuner, freq: tuner.set_center_freq(freq)),
    "transmitter": (lambda kind, freq: kind.bandpass_cc(48e3, 2.4e6, freq, from_baseband=True),
                    lambda tuner, freq: tuner.set_center_freq(freq)),
    "bank": (lambda kind, freq: kind.tuner_bank_cc(2.4e6, [(0, 48e3), (freq, 48e3)]),
             lambda tuner, freq: tuner.set_center_freq(1, freq))}
ADVICE = "center_freq is 145800000 Hz.* acts as -600000 Hz. Give an offset"


@pytest.mark.parametrize("make, retune", TUNERS.values(), ids=TUNERS)
def test_a_radio_frequency_for_an_offset_gets_one_warning(make, retune, log):
    with pytest.warns(RuntimeWarning, match=ADVICE):
        kernel = make(farrow.kernel, 145.8e6)
    retune(kernel, 145.9e6)
    kernel = make(farrow.kernel, 1.1e6)
    with pytest.warns(RuntimeWarning, match=ADVICE):
        retune(kernel, 145.8e6)

    retune(make(farrow, 145.8e6), 145.9e6)
    assert ["145800000 Hz" in line for line in log()] == [True]
    block = make(farrow, -1.1e6)
    assert log() == []
    retune(block, 145.8e6)
    assert ["Give an offset" in line for line in log()] == [True]


def test_a_radio_frequency_in_a_command_gets_it_too(log):
    run(farrow.bandpass_cc(2.4e6, 48e3, 0), noise(5000),
        [Tag(100, "farrow_cmd", {"freq": 145.8e6})])
    assert ["Give an offset" in line for line in log()] == [True]


def test_such_a_centre_still_picks_its_alias():
    x = noise(20_000)
    with pytest.warns(RuntimeWarning, match="Give an offset") as caught:
        y = farrow.resample(x, 2.4e6, 48e3, center_freq=145.8e6)
        farrow.resample(x, 2.4e6, 48e3, center_freq=-145.8e6, edges="hold")
    assert len(caught) == 2
    assert_close(y, whole(farrow.kernel.bandpass_cc(2.4e6, 48e3, -600e3, translate=True), x))


def test_an_undersampled_if_and_plain_numbers_get_none(log):
    farrow.bandpass_fc(56e6, 1e6, 70e6, translate=True)
    farrow.bandpass_cf(48e3, 2e6, 455e3, from_baseband=True)
    farrow.bandpass_cc(1, 0.5, 7.3)
    assert log() == []
