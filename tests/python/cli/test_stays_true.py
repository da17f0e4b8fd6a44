# SPDX-License-Identifier: GPL-3.0-or-later
"""Names, headers and metadata say of an output only what is true of it."""
import json
import os
import random
import re
import struct
from datetime import datetime, timedelta
from pathlib import Path

import makers
import numpy as np
import pytest
import soundfile
from command import gr_farrow, resample

NOON = "2020-01-01T12:00:00.250Z"


def meta_of(line, name="out.sigmf-meta"):
    resample(f"{line} {name} -f")
    return json.loads(Path(name).read_text())


@pytest.mark.parametrize("name, wanted", [
    ("door_433.92M_1024k", "door_433.93M_250k"), ("door_1024k", "door_250k"),
    ("door_1024k_433.92M", "door_250k_433.93M"), ("door-433920kHz-1024K", "door-433930kHz-250k"),
    ("a_1.024Msps", "a_0.25Msps"), ("a_1024000sps", "a_250000sps"), ("a_1.024M", "a_250k"),
    ("a_1M", "a_250k"), ("fs1024000_fc433920000", "fs250000_fc433930000"), ("a_1M024", "a_250k"),
    ("a_1p024M", "a_250k"), ("a_1_024MSps", "a_0.25MSps"), ("a_1.024e6", "a_250000"),
    ("wrong_2Msps", "wrong_0.25Msps"), ("run_5k_take_1024_20240531", "run_5k_take_1024_20240531")])
def test_a_name_never_keeps_an_old_rate_or_center(name, wanted):
    Path(name + ".cs16").write_bytes(makers.SAMPLES)
    resample(f"{name}.cs16 out/ --input-rate 1024k --input-center 433.92M -r 250k -c 10k")
    assert os.listdir("out") == [wanted + ".cs16"]


@pytest.mark.parametrize("output", ["out/", "out/{input}.cf32"])
def test_nor_does_a_channels(output):
    os.mkdir("out")
    Path(name := "gqrx_20200101_235959_145800000_1000_fc.raw").write_bytes(bytes(32_000))
    assert gr_farrow(f"split {name} {output} -c a=100:200 --start 2") == 0
    assert os.listdir("out") == ["gqrx_20200102_000001_145800100_200_fc_a.cf32"]


@pytest.mark.parametrize("name, more, wanted", [
    ("g001_433.92M_1k", "--input-center 868M", "g001_868M_1k"),
    ("gqrx_20200101_120000_1000000_1000_fc", "--input-time 2025-02-03T04:05:06Z",
     "gqrx_20250203_040508_1000000_1000_fc"),
    ("a_2024-05-31T12:00:59Z", "", "a_2024-05-31T12:01:01Z"),
    ("a_20240531-120000_250", "", "a_20240531-120002_250"),
    ("a.2024-05-31T12_00_00_250", "--start 0.1", "a.2024-05-31T12_00_00_350")])
def test_nor_an_old_time_or_one_that_was_overruled(name, more, wanted):
    Path(name + ".cs16").write_bytes(makers.SAMPLES)
    resample(f"{name}.cs16 out/ --input-rate 1k -r 1k --start 2 {more}")
    assert os.listdir("out") == [wanted + ".cs16"]


def test_our_own_time_is_known_to_be_utc():
    Path("in.sdriq").write_bytes(makers.sdriq())
    resample("in.sdriq out/ -r 48k")
    resample("out/in.sigmf-meta a_20200101_120000.wav -r 48k")
    assert meta_of("a_20200101_120000.wav --iq -r 48k")["captures"][0]["core:datetime"] == NOON


def test_a_name_of_the_users_own_that_tells_another_rate_gets_a_warning(capsys):
    Path("in.wav").write_bytes(makers.wav())
    resample("in.wav g001_433.92M_250k.cs16 --iq -r 24k")
    assert "to have a rate of 250000 Hz" in capsys.readouterr().err


@pytest.mark.parametrize("encoding, bits", [("s32", 24), ("s16", 16)])
def test_sdrangels_sigmf(encoding, bits):
    Path("in.sigmf-data").write_bytes(makers.sdriq(bits=24)[32:])
    Path("in.sigmf-meta").write_text(json.dumps({
        "global": {"core:datatype": "ci32_le", "core:sample_rate": 48000, "sdrangel:rx_bits": 24,
                   "traceability:sample_length": 4096, "x:samples_per_symbol": 8, "x:length": 3,
                   "radio:sample_rate": 1e6},
        "captures": [{"core:sample_start": start, "core:length": 2048, "sdrangel:tsms": 1000,
                      "sdrangel:sample_rate": 48000} for start in (0, 2048)]}))
    meta = meta_of(f"in.sigmf-meta -r 12k --encoding {encoding} --start 10ms")
    assert [list(one.values()) for one in meta["captures"]] == [[0, 392, 1010, 12000],
                                                                [392, 512, 1000, 12000]]
    assert [meta["global"].get(key) for key in (
        "traceability:sample_length", "x:samples_per_symbol", "x:length", "radio:sample_rate",
        "sdrangel:rx_bits")] == [904, 2, 3, 1e6, 24 if bits == 24 else None]
    y = np.fromfile("out.sigmf-data", "<i4" if bits == 24 else "<i2")
    assert y[:1000].max() / 2**(bits - 1) == pytest.approx(0.5, abs=1e-3)


@pytest.mark.parametrize("origin", [145.8e6, 0])
def test_a_channel_keeps_only_the_annotations_within_it(origin):
    bands = {"in": (9e3, 11e3), "across": (-5e3, 8e3), "below": (1e3, 5.9e3), "above": (15e3, 2e4)}
    Path("in.sigmf-data").write_bytes(makers.SAMPLES)
    Path("in.sigmf-meta").write_bytes(makers.sigmf_meta(annotations=[
        {"sample_start": 0, "label": "any"},
        *({"sample_start": 0, "label": label, "freq_lower_edge": origin + low,
           "freq_upper_edge": origin + high} for label, (low, high) in bands.items())]))
    assert gr_farrow("split in.sigmf-meta {name}.sigmf-meta -c cut=10k:16k:6k:1k") == 0
    for meta in (json.loads(Path("cut.sigmf-meta").read_text()),
                 meta_of("in.sigmf-meta -r 8k -c 10k")):
        assert [note["core:label"] for note in meta["annotations"]] == ["any", "in", "across"]
        assert meta["annotations"][1]["core:freq_lower_edge"] == (origin + 9e3 if origin else -1e3)


def test_a_wav_output_has_the_center_and_the_time():
    Path("in.wav").write_bytes(makers.wav(makers.AUXI))
    resample("in.wav out.wav --iq -r 8k -c 1k --start 10ms --duration 50ms")
    data = Path("out.wav").read_bytes()
    assert struct.unpack_from("<I16HII", data, data.index(b"auxi") + 4) == (
        164, 2020, 1, 3, 1, 12, 0, 0, 260, 2020, 1, 3, 1, 12, 0, 0, 310, 7_101_000, 8000)
    assert soundfile.info("out.wav").frames == 400


@pytest.mark.parametrize("capture, wanted, warns", [
    ({"frequency": 1e8, "datetime": "2020-01-01T12:00:00"}, {"frequency": 1e8}, False),
    ({"datetime": "2020-01-01T14:00:00.25+02:00"}, {"datetime": NOON}, False),
    ({"frequency": 10.489e9}, {}, True)])
def test_it_has_only_what_it_can_hold_truly(capture, wanted, warns, capsys):
    Path("in.sigmf-data").write_bytes(makers.SAMPLES)
    Path("in.sigmf-meta").write_bytes(makers.sigmf_meta([capture]))
    resample("in.sigmf-meta out.wav -r 48k")
    assert ("does not tell its center" in capsys.readouterr().err) == warns
    assert meta_of("out.wav --iq -r 48k")["captures"] == [
        {"core:sample_start": 0, **{"core:" + key: value for key, value in wanted.items()}}]


@pytest.mark.parametrize("seed", range(30))
def test_any_center_and_time_are_read_from_each_header(seed):
    rng = random.Random(seed)
    center, stamp = rng.randrange(1, 6 * 10**9), rng.randrange(10**9, 4 * 10**9)
    time = datetime(1970, 1, 1) + timedelta(seconds=stamp)
    told = [f'RadioCenterFreq="{center}"', 'Title="a &amp; b, über"', 'IFCenterFreq="1"',
            rng.choice([f'UTCSeconds="{stamp}"', f"CurrentTimeUTC='{time:%d-%m-%Y %H:%M:%S}'"])]
    rng.shuffle(told)
    Path("in.wav").write_bytes(makers.wav(makers.console_xml(
        " ".join(told), rng.choice(["utf-16-le", "utf-16", "utf-8"]))))
    Path("in").write_bytes(makers.sdriq(48000, center, stamp * rng.choice([1, 1000]),
                                        rng.choice([16, 24])))
    for name in ("in.wav", "in"):
        capture, = meta_of(f"{name} --iq -r 48k --encoding f32")["captures"]
        assert capture["core:frequency"] == center
        assert re.fullmatch(time.isoformat() + r"(\.000)?Z", capture["core:datetime"])
        assert np.abs(np.fromfile("out.sigmf-data", np.complex64) - makers.TONE).max() < 3e-5


def test_a_damaged_sdriq_header_is_not_believed(capsys):
    Path("in.sdriq").write_bytes(b"\1" + makers.sdriq()[1:])
    assert gr_farrow("info in.sdriq") == 1 and "header is damaged" in capsys.readouterr().err


@pytest.mark.parametrize("name, is_utc", [("a.2020-01-01T12_00_00_250.wav", False),
                                          ("HDSDR_20200101_120000_7100kHz_RF.wav", False),
                                          ("HDSDR_20200101_140000_7100kHz_RF.wav", True),
                                          ("HDSDR_20200101_120000Z_7100kHz_RF.wav", True)])
def test_a_time_that_may_be_local_is_not_written_as_utc(name, is_utc, capsys):
    Path(name).write_bytes(makers.wav(makers.AUXI))
    capture, = meta_of(f"{name} --iq -r 48k")["captures"]
    assert capture.get("core:datetime") == (NOON if is_utc else None)
    assert ("may be local" in capsys.readouterr().err) != is_utc


@pytest.mark.parametrize("name, off", [
    ("HackRF-20240531_120000-1_575GHz-2MSps-2MHz.complex16s", "500000"),
    ("HDSDR_20200101_120000Z_7100kHz_RF.cs8", "500"),
    ("SDRSharp_20200101_120000Z_7100000Hz_IQ.cs8", None)])
def test_a_rounded_center_is_said_to_be(name, off, capsys):
    Path(name).write_bytes(bytes(100))
    for told in ("", "--input-center 1G"):
        assert gr_farrow(f"info {name} {told}") == 0
    assert re.findall(r"rounded, and may be (\d+) Hz", capsys.readouterr().out) == [off] * bool(off)


@pytest.mark.parametrize("line", ["info {}", "resample {} out.wav -r 7k --start 1ms", "info x{}",
                                  "info {0} --{0}"])
def test_no_control_character_reaches_the_terminal(line, capsys):
    text, name = "\x1b[31m\x9b\r\u202e\n  rate: 1 Hz", "\x1b[2Jदिल्ली.sigmf-meta"
    Path(name.replace("-meta", "-data")).write_bytes(makers.SAMPLES)
    Path(name).write_bytes(makers.sigmf_meta([{"datetime": text}],
                                             extensions=[{"name": text, "optional": False}]))
    gr_farrow(line.format(name))
    said = "".join(capsys.readouterr())
    assert "\\x1b" in said and not re.search("[\0-\t\v-\x1f\x9b\u202e]|\n  rate: 1 Hz", said)
