# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_farrow split, and its lists of channels."""
import json
import re
from pathlib import Path

import numpy as np
import pytest
import soundfile
from command import assert_matches, carrier, gr_farrow
from gnuradio.farrow._cli import channel_list

RATE, COUNT = 240_000, 48_000
WIDE = "wide.cf32 {} --input-rate 240k"


@pytest.fixture(autouse=True)
def wide(in_an_empty_folder):
    x = (carrier(-49e3, RATE, COUNT) + carrier(72.5e3, RATE, COUNT)) / 2
    x.astype(np.complex64).tofile("wide.cf32")
    return x


def split(line):
    assert gr_farrow("split " + line) == 0


def outputs():
    return sorted(path.name for path in Path().iterdir() if not path.name.startswith("wide."))


def test_channels_from_the_line_and_a_list_go_to_raw_files(capsys):
    Path("wide.csv").write_text("name,frequency,bandwidth\nTower / 2,72k,3k\n,0,\n")
    split(WIDE.format("{index}-{name}.cf32") + " -c -50k:24k --list wide.csv --rate 8k")
    assert outputs() == ["0--50000.cf32", "1-Tower_2.cf32", "2-0.cf32"]
    low, high, empty = (np.fromfile(name, np.complex64) for name in outputs())
    assert_matches(low, carrier(1000, 24e3, 4800) / 2)
    assert_matches(high, carrier(500, 8e3, 1600) / 2)
    assert_matches(empty, np.zeros(1600), 1e-5)
    assert "1600 samples at 8000 Hz, 3000 Hz wide around 72000 Hz" in capsys.readouterr().err


def test_a_real_8_bit_wav_gives_16_bit_i_and_q(wide):
    soundfile.write("wide.wav", wide.real, RATE, "PCM_U8")
    split("wide.wav ch.wav -c a=50k -c A=72k --rate 12k")
    assert outputs() == ["ch_A_2.wav", "ch_a.wav"]
    y, rate = soundfile.read("ch_a.wav")
    assert (rate, soundfile.info("ch_a.wav").subtype) == (12000, "PCM_16")
    assert_matches(y.view(complex).ravel(), carrier(-1000, 12e3, 2400) / 4, 5e-3)


def test_radio_frequencies_by_option_and_by_sigmf():
    split(WIDE.format("{name}.sigmf-meta") + " --input-center 145M -c all=145.02M:200k")
    split("all.sigmf-meta {freq}.sigmf-meta -c 145.072M:8k")
    meta = json.loads(Path("145072000.sigmf-meta").read_text())
    assert (meta["captures"][0]["core:frequency"], meta["global"]["core:sample_rate"]) == (
        145_072_000, 8000)
    assert_matches(np.fromfile("145072000.sigmf-data", np.complex64), carrier(500, 8e3, 1600) / 2)


def test_more_channels_than_a_process_may_open_by_default():
    Path("wide.csv").write_text("".join(f"{100 * n - 60_000}\n" for n in range(1200)))
    split(WIDE.format("{freq}.cs16") + " --list wide.csv --rate 1k -q")
    assert len(outputs()) == 1200
    assert np.fromfile("-49000.cs16", np.int16)[200] == pytest.approx(0.4 * 32768, abs=20)


@pytest.mark.parametrize("arguments, message", [
    ("o.cf32", "no channel"), ("o.cf32 -c 5k", "--channel 5k has no rate"),
    ("o.cf32 -c 145M:8k", "outside the recording.*--input-center"),
    ("o.cf32 -c 0:8k -c 9k:8k:9k", "--channel 9k:8k:9k: bandwidth is 9000"),
    ("o.cf32 -c 1:2:3:4:5", "is not .NAME"), ("- -c 0:8k", "pipe"),
    ("o.f32 -c 0:8k", "use cf32"), ("o.wav -c 0:8k -c 0:8000.5", "whole number"),
    ("{name}.cf32 -c ok=0:8k -c wide=0:8k", "is the input")])
def test_a_refusal_names_its_cause_and_leaves_no_file(arguments, message, capsys):
    assert gr_farrow("split " + WIDE.format(arguments)) in (1, 2)
    assert re.search(message, capsys.readouterr().err)
    assert outputs() == []


def listed(text, encoding="utf-8"):
    Path("list.csv").write_bytes(text.encode(encoding))
    return [(entry.name, entry.numbers) for entry in channel_list.read(Path("list.csv"))]


@pytest.mark.parametrize("text", [
    "name,frequency,rate\nTower,145500000,12500\n",
    "Tower,145.5M,12.5k\n", "145.5e6 12500 Tower", "# mine\n\n145.5 MHz\t12.5 kHz\tTower\r\n",
    "My list\n\nRate [kHz];Name;Frequency (MHz);Notes\n12,5;Tower;145,500;a, b\n;;;\n",
    'sep=,\nLabel,Center Freq,Output rate\n"Tower","145,500,000","12 500"\n',
    "freq_mhz|rate|name|enabled\n145.500|12500|Tower|yes\n146|12500|Old|no\n",
    "```\nName, Frequency (MHz), Rate (kHz)\nTower, 145.5, 12.5\n```\n",
    "Location,Name,Frequency,Offset,rate\n1,Tower,145.5M,0.6,12500\n",
    "#frequency;rate;name\n145.500.000;1,25E+04;Tower\n"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_lists_as_people_write_them(text, encoding):
    assert listed(text, encoding) == [("Tower", {"frequency": 145.5e6, "rate": 12500})]


@pytest.mark.parametrize("text, message", [
    ("frequency;rate\n100k;12,500\n", "line 2: '12,500' may be 12500 or 12.5"),
    ("frequency;rate\n100k;12.500\n", "may be 12500 or 12.5"),
    ("frequency,rate\n145,5M,8k\n", "line 2: it has more cells"),
    ("frequency,rate\n,8k\n", "no frequency"), ("frequency,rate\n1k,fast\n", "'fast' is not"),
    ("where,speed\n", "line 1: it is neither"), ("freq,freq\n1,2\n", "two columns"),
    ("#DIV/0!,8k\n2k,8k\n", "line 1: with no header"), ("1k,8k\n,8k\n", "with no header"),
    ("frequency,enabled\n1k,maybe\n", "yes or no")])
def test_a_doubtful_list_is_refused_with_its_line(text, message):
    with pytest.raises(ValueError, match=message):
        listed(text)
