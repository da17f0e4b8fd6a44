# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that the conformance suite runs. A new block adds a line to SUBJECTS."""
import warnings
from dataclasses import dataclass, field

import numpy as np
import pytest
from flowgraph import INPUT_FORMATS
from gnuradio import farrow
from reference import decoded, encoded, noise, output_count, whole


@dataclass(frozen=True)
class Subject:
    name: str  # of the block, and of its kernel
    ratio: float
    arguments: tuple = ()  # those after the two rates
    structure: str = ""  # what describe() must say
    keywords: dict = field(default_factory=dict)
    stream: dict = field(default_factory=dict)  # keywords that its kernel does without

    input_rate = 1e6
    has_rates = True
    tracks = False  # whether the signal steers its time
    rings = True  # whether it has keep_ringing

    @property
    def output_rate(self):
        return self.input_rate * self.ratio

    @property
    def dtype(self):
        return np.float32 if self.name[-2] == "f" else np.complex64

    @property
    def output_dtype(self):
        return np.float32 if self.name[-1] == "f" else np.complex64

    @property
    def input_format(self):
        return self.stream.get("input_format")

    @property
    def live_rate(self):
        return "spacing" not in self.keywords

    def make(self, module, keywords):
        keywords = {**self.keywords, **keywords}
        between = [keywords.pop("spacing")] if "spacing" in keywords else []
        return getattr(module, self.name)(self.input_rate, *between, self.output_rate,
                                          *self.arguments, **keywords)

    def block(self, **keywords):
        block = self.make(farrow, {**self.stream, **keywords})
        INPUT_FORMATS[block.unique_id()] = self.input_format
        return block

    def kernel(self, **keywords):
        return self.make(farrow.kernel, keywords)

    def offline(self, x, **keywords):
        return whole(self.kernel(**keywords), self.rounded(x)).ravel()

    def inputs(self, periods):
        """How many inputs span that many periods of the lower rate."""
        return int(periods / min(self.ratio, 1))

    def noise(self, count, seed=0):
        x = noise(count, seed, self.name[-2] * 2)
        return self.rounded(x / 4) if self.input_format else x

    def rounded(self, x):
        """To what its input can hold."""
        return decoded(encoded(x, self.input_format), self.input_format) if self.input_format else x

    def output_times(self, x):
        """In input samples."""
        return np.arange(output_count(len(x), self.input_rate, self.output_rate)) / self.ratio


@dataclass(frozen=True)
class TimingSubject(Subject):
    """A block that takes no rates."""

    live_rate = has_rates = rings = False

    def make(self, module, keywords):
        return getattr(module, self.name)(*self.arguments, **self.keywords, **keywords)

    @property
    def tracks(self):
        return self.name.startswith("symbol_sync")

    def output_times(self, x):
        if self.tracks:
            return whole(self.kernel(details=True), x)["time"]
        return np.arange(len(x)) - self.arguments[0]


class TwoBands:
    """A cosine bank's kernel, with its two bands as the parts of a complex sample."""

    def __init__(self, bank, is_synthesis):
        self.bank, self.is_synthesis, self.describe = bank, is_synthesis, bank.describe

    def packed(self, y):
        return y if self.is_synthesis else np.ascontiguousarray(y.T).view(np.complex64)[:, 0]

    def process(self, x):
        return self.packed(self.bank.process([x.real, x.imag] if self.is_synthesis else x))

    def flush(self):
        return self.packed(self.bank.flush())


@dataclass(frozen=True)
class CosineSubject(Subject):
    """A cosine bank of two bands. On a vector port they pass for one complex stream."""

    live_rate = has_rates = False

    @property
    def dtype(self):
        return np.complex64 if self.ratio > 1 else np.float32

    @property
    def output_dtype(self):
        return np.float32 if self.ratio > 1 else np.complex64

    def noise(self, count, seed=0):
        return noise(count, seed, "cc" if self.ratio > 1 else "ff")

    def make(self, module, keywords):
        if module is farrow:
            return getattr(module, self.name)(2, vector_port=True, **keywords)
        return TwoBands(getattr(module, self.name)(2, **keywords), self.ratio > 1)


class FirstChannel:
    """A tuner bank's kernel, as that of a block with one output."""

    def __init__(self, bank):
        self.bank = bank

    def process(self, x):
        return self.bank.process(x)[0]

    def flush(self):
        return self.bank.flush()[0]

    def describe(self):
        return self.bank.describe()


@dataclass(frozen=True)
class TunerSubject(Subject):
    """A tuner bank, whose arguments are those of its one channel, but for the rate."""

    live_rate = rings = False

    def make(self, module, keywords):
        center_freq, *widths = self.arguments
        return getattr(module, self.name)(
            self.input_rate, [farrow.channel(center_freq, self.output_rate, *widths)],
            **self.keywords, **keywords)

    def kernel(self, **keywords):
        return FirstChannel(super().kernel(**keywords))


class OneCarrier:
    """A combiner's kernel, as that of a block with one input."""

    def __init__(self, combiner):
        self.combiner, self.flush, self.describe = combiner, combiner.flush, combiner.describe

    def process(self, x):
        return self.combiner.process([x])


@dataclass(frozen=True)
class CombinerSubject(Subject):
    """A combiner, whose arguments are those of its one carrier, but for the rate."""
    live_rate = False

    def make(self, module, keywords):
        center_freq, *rest = self.arguments
        return getattr(module, self.name)(
            self.output_rate, [farrow.carrier(center_freq, self.input_rate, *rest)], **keywords)

    def kernel(self, **keywords):
        return OneCarrier(super().kernel(**keywords))


@dataclass(frozen=True)
class FilterSubject(Subject):
    """A tunable filter, whose arguments are its kind, cutoff and transition."""

    def make(self, module, keywords):
        with warnings.catch_warnings():  # that a band is narrowed
            warnings.simplefilter("ignore")
            return getattr(module, self.name)(self.input_rate, *self.arguments, self.output_rate,
                                              **keywords)


FFT = {"structure": "fft"}
NARROW = farrow.filter_spec(0.47, attenuation_db=100)
NARROWBAND = farrow.filter_spec(0.1, 0.4)
SHORT = farrow.poly_filter([[0.5, 0.5], [0.5, -0.5]])  # looks less than an output ahead
EVEN = farrow.cascade([(3, np.hanning(14) / 6.5)], SHORT)  # with its centre between taps

SUBJECTS = [
    Subject("resampler_cc", 1.0884, structure="1. direct Farrow"),
    Subject("resampler_ff", 12.37, structure="1. direct Farrow"),
    Subject("resampler_cc", 1 / 42.67, structure="1. transposed Farrow"),
    Subject("resampler_cc", 0.3113, (NARROW,), "down by 2"),
    Subject("resampler_cc", 0.77003, structure="in short segments"),
    Subject("resampler_cc", 0.2, structure="taps repeat every 1 output"),
    Subject("resampler_ff", 147 / 160, (NARROW,), "taps repeat every 147 outputs"),
    Subject("resampler_ff", 2.7183, (NARROW,), "up by 2"),
    Subject("resampler_ff", 0.1371, (SHORT,), "1. direct Farrow"),
    Subject("decimator_cc", 0.7317, structure="1. transposed Farrow"),
    Subject("decimator_cc", 0.6113, (EVEN,), "down by 3"),
    Subject("decimator_ff", 0.0913, structure="1. transposed Farrow"),
    Subject("bandpass_cc", 0.0517, (900,), "exact, before the", {"translate": True}),
    Subject("bandpass_fc", 0.4113, (-3100,), "polynomial", {"modulator": "polynomial"}),
    Subject("bandpass_cf", 3.71, (3e5, NARROWBAND), "exact, after", {"from_baseband": True}),
    Subject("bandpass_ff", 1.37, (2e4, SHORT), "before and after"),
    FilterSubject("tunable_filter_cc", 1, ("lowpass", 2e5, 4e4), "1. FIR by FFT"),
    FilterSubject("tunable_filter_ff", 0.5, ("bandpass", (5e4, 1.5e5), 3e4), "FFT, down by 2"),
    FilterSubject("tunable_filter_fc", 0.1371, ("complex_bandpass", (-9e3, 2e4), 2e4),
                  "direct Farrow"),
    Subject("channelizer_cc", 1 / 8, ([0],), "FFT of 8", {"spacing": 125e3}),
    Subject("channelizer_fc", 0.1371, ([1],), "resampled", {"spacing": 97e3, "grid_offset": -9e4}),
    Subject("synthesizer_cc", 5.3, ([0],), "resampled", {"spacing": 1e6, "grid_offset": 2e4}),
    Subject("synthesizer_cc", 4, ([0], SHORT), "FFT of 4", {"spacing": 1e6}),
    CosineSubject("cosine_analyzer_ff", 1 / 2, structure="cosine transform"),
    CosineSubject("cosine_synthesizer_ff", 2, structure="cosine transform"),
    TimingSubject("delay_cc", 1, (3.3, 20), "1. interpolator"),
    TimingSubject("delay_ff", 1, (-7.6, 8, SHORT), "2 taps of degree 1"),
    TimingSubject("symbol_sync_cc", 1 / 4, (4,), "1. matched filter"),
    TimingSubject("symbol_sync_ff", 2 / 9.77, (9.77, 0.03, 0), "1. interpolator",
                  {"outputs_per_symbol": 2, "detector": "sign_times_slope"}),
    TimingSubject("symbol_sync_ff", 1 / 1.5, (1.5,), "for gaussian pulses",
                  {"pulse": "gaussian", "detector": "feedforward"}),
    TimingSubject("symbol_sync_cc", 1 / 2.5, (2.5,), "1. mixer",
                  {"modulation": "oqpsk", "carrier_range": 0.2, "acquisition": 64}),
    TimingSubject("symbol_sync_ff", 1 / 150, (150,), "1. decimator",
                  {"modulation": "manchester", "acquisition": 32}),
    TunerSubject("tuner_bank_cc", 0.25, (900, 1e5, 1.5e5), "FFT of", FFT, {"batch_time": 0}),
    TunerSubject("tuner_bank_fc", 0.3171, (-3100, 1e5, 2e5), "and a Farrow filter", FFT),
    TunerSubject("tuner_bank_cc", 0.0717, (700,), "structure: bandpass", {},
                 {"input_format": "cs16", "batch_time": 0}),
    CombinerSubject("combiner_cc", 4, (900,), "an FFT of"),
    CombinerSubject("combiner_cf", 3.7137, (9e5, 4e5, 5e5), "and a Farrow filter",
                    stream={"input_format": "cs16"}),
    Subject("resampler_cc", 0.8123, stream={"input_format": "cs16", "buffer_time": 0}),
    Subject("decimator_ff", 0.2713, stream={"input_format": "s16", "batch_time": 0.003}),
    Subject("bandpass_cc", 0.1517, (900,), "", {"translate": True},
            {"input_format": "cu8", "buffer_time": 0.1, "batch_time": 0.01}),
    Subject("channelizer_cc", 1 / 5, ([1],), "", {"spacing": 2e5}, {"input_format": "cs8"}),
]


def each(subjects):
    return pytest.mark.parametrize("subject", subjects, ids=lambda s: f"{s.name}-{s.ratio:.4g}")


each_subject = each(SUBJECTS)
each_float_subject = each([subject for subject in SUBJECTS if not subject.input_format])
each_live_subject = each([subject for subject in SUBJECTS if subject.live_rate])
each_ringing_subject = each([subject for subject in SUBJECTS if subject.rings])
each_call_size = pytest.mark.parametrize("call", [1, 3, None])
