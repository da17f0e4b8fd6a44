# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings as SDR programs leave them."""
import hashlib
import json
import os
import pty
import subprocess
from pathlib import Path

import makers
import numpy as np
import pytest
import soundfile
from command import PROGRAM, assert_matches, carrier, gr_farrow, resample
from flowgraph import Tag, gr_tags, uhd_time
from gnuradio.farrow._cli.formats import riff
from makers import AUXI, SAMPLES, TONE, ape, chunk, encoded, fmt, wav


def through_a_pipe(name, options):
    with subprocess.Popen(["cat", name], stdout=subprocess.PIPE) as cat:
        resample(f"/dev/fd/{cat.stdout.fileno()} {options}")


def assert_tone(name, limit=1e-4):
    """That the file holds the tone, whole."""
    resample(f"{name} tone.cf32 --iq --input-rate 48k -r 48k --force")
    assert np.abs(np.fromfile("tone.cf32", np.complex64) - TONE).max() < limit


def captures_of(line):
    resample(f"{line} out.sigmf-meta --force")
    return json.loads(Path("out.sigmf-meta").read_text())["captures"]


WAVS = {
    "no length": (wav(size=0), True), "too short": (wav(size=4000), True),
    "odd length": (wav(size=4001), True), "too long": (wav(size=99_999), True),
    "RF64": (makers.rf64(len(SAMPLES)), False), "RF64 as FFmpeg pipes it": (makers.rf64(0), True),
    "KiwiSDR": (makers.kiwi(), False), "auxi after": (wav(after=AUXI), False),
    "APE": (wav() + ape(True), False), "APE with no header": (wav() + ape(False), False),
    "ID3v1": (wav() + b"TAG" + bytes(125), False), "ID3v2": (wav() + b"ID3\3\0" + bytes(99), False),
    "odd chunks": (wav(chunk(b"odd ", b"x"), chunk(b"mine", b"abc") + chunk(b"more", b"")), False),
    "no padding": (wav(chunk(b"odd ", b"x")[:-1]), False),
    "a long header": (makers.riff(chunk(b"JUNK", bytes(9000)), wav()[12:]), False)}


@pytest.mark.parametrize("piped", [False, True])
@pytest.mark.parametrize("kind", WAVS)
def test_a_wav_file_gives_its_samples_and_nothing_else(kind, piped, capsys):
    Path("in.wav").write_bytes(WAVS[kind][0])
    options = "out.cs16 --iq --input-rate 48k -r 48k -q"
    through_a_pipe("in.wav", options) if piped else resample("in.wav " + options)
    assert Path("out.cs16").read_bytes() == SAMPLES
    assert ("where its header says" in capsys.readouterr().err) == WAVS[kind][1]


@pytest.mark.parametrize("piped", [False, True])
@pytest.mark.parametrize("at_wrap", [b"pwhy\x80\x83~\x81", b"pwhy\4\0\0\0", b"TAGs\0\0\0\0"])
def test_a_length_that_wrapped_even_where_the_samples_look_like_a_chunk(at_wrap, piped, monkeypatch,
                                                                        capsys):
    monkeypatch.setattr(riff, "WRAP", 4096)
    data = SAMPLES[:400] + at_wrap + SAMPLES[408:3 * 4096 + 400]
    Path("in.wav").write_bytes(makers.riff(fmt(), chunk(b"data", data, 400), AUXI))
    options = "out.cs16 --iq -r 48k"
    through_a_pipe("in.wav", options) if piped else resample("in.wav " + options)
    assert Path("out.cs16").read_bytes() == data and "header says 400" in capsys.readouterr().err


def test_a_file_past_4_gb_is_counted_whole(capsys):
    with open("in.wav", "wb") as file:
        file.write(wav() + b"pwhy\x80\x83~\x81")
        file.truncate(len(wav()) + 2**32)
    assert gr_farrow("info in.wav") == 0
    assert f"{2**30 + 4096} samples" in capsys.readouterr().out


@pytest.mark.slow
def test_soxs_pipe_goes_on_past_the_2_gib_that_it_claims():
    header = makers.riff(fmt(2_400_000), chunk(b"data", b"", 0x7FFFF000), size=0x7FFFF024)
    with subprocess.Popen([*PROGRAM, *"resample - out.cf32 --iq -r 1000 -q".split()],
                          stdin=subprocess.PIPE, stderr=subprocess.PIPE) as job:
        for part in [header, *[bytes(9_600_000)] * 230]:
            job.stdin.write(part)
        assert job.communicate()[1] == b""
    assert Path("out.cf32").stat().st_size == 8 * 230_000


@pytest.mark.parametrize("name", ["in.rf64", "in.flac", "in.w64", "in.ogg"])
def test_other_containers_by_name_by_content_and_from_a_pipe(name):
    soundfile.write(name, TONE.view(float).reshape(-1, 2), 48000,
                    "VORBIS" if name == "in.ogg" else "PCM_24", format=name[3:].upper())
    assert_tone(name, 0.08 if name == "in.ogg" else 1e-6)
    os.rename(name, "unnamed")
    resample("unnamed by_content.cf32 --iq -r 48k")
    through_a_pipe("unnamed", "piped.cf32 --iq -r 48k")
    assert len({Path(f"{one}.cf32").read_bytes() for one in ["tone", "by_content", "piped"]}) == 1
    resample(f"unnamed {name} -r 96k")
    assert soundfile.info(name).format == name[3:].upper()
    assert_matches(soundfile.read(name)[0].view(complex)[:, 0], carrier(1000, 96000, 8192) / 1.6,
                   0.1 if name == "in.ogg" else 1.5e-3)


@pytest.mark.parametrize("channels, mask", [(8, 0x63F), (8, 0xFF), (4, 0x107), (2, 0x600), (4, 0)])
def test_the_channel_mask_is_kept(channels, mask):
    Path("in.wav").write_bytes(makers.riff(fmt(48000, 16, channels, mask), chunk(b"data", SAMPLES)))
    resample("in.wav out.wav -r 44100")
    assert fmt(44100, 16, channels, mask) in Path("out.wav").read_bytes()[:100]


@pytest.mark.parametrize("detached", [False, True])
@pytest.mark.parametrize("segment", [1024, 1100, 10**6])
def test_a_file_meta_sink_is_read_by_its_headers(segment, detached):
    makers.meta_sink("in.cfile", segment, detached)
    resample("in.cfile out.cf32 -r 48k")
    assert np.array_equal(np.fromfile("out.cf32", np.complex64), TONE.astype(np.complex64))
    if not detached:
        through_a_pipe("in.cfile", "piped.cf32 -r 48k --input-format cf32")
        assert Path("piped.cf32").read_bytes() == Path("out.cf32").read_bytes()


def test_a_file_meta_sinks_times_and_frequencies_become_captures():
    tags = [Tag(0, "rx_time", uhd_time(1_577_880_000, 0.25)), Tag(0, "rx_freq", 1e8),
            Tag(0, "rx_rate", 96000.0), Tag(3000, "rx_time", uhd_time(1_577_880_009, 0.5))]
    makers.meta_sink("in.dat", tags=gr_tags(tags))
    assert captures_of("in.dat -r 48k") == [
        {"core:sample_start": start, "core:frequency": 1e8,
         "core:datetime": f"2020-01-01T12:00:{seconds}0000000Z"}
        for start, seconds in [(0, "00.25"), (1500, "09.50")]]


def test_a_file_meta_sink_that_was_killed_or_changed_its_rate(capsys):
    makers.meta_sink("in.cfile", 10**6)
    size = b"bytes\x0b" + (8 * len(TONE)).to_bytes(8, "big")
    Path("in.cfile").write_bytes(Path("in.cfile").read_bytes().replace(size, size[:6] + bytes(8)))
    assert_tone("in.cfile")
    assert "its last header says 0" in capsys.readouterr().err
    makers.meta_sink("in.cfile", tags=gr_tags([Tag(2000, "rx_rate", 8000.0)]))
    assert gr_farrow("resample in.cfile out.cf32 -r 8k") == 1
    assert "from 48000 Hz to 8000 Hz" in capsys.readouterr().err


@pytest.mark.parametrize("extension, encoding", [
    ("complex", "f32"), ("complex16s", "s8"), ("complex16u", "u8"), ("complex32s", "s16"),
    ("complex32u", "u16"), ("c16", "s16"), ("c8", "s8"), ("uc8", "u8"), ("cf64", "f64"),
    ("cs32", "s32"), ("sc16", "s16"), ("fc32", "f32"), ("FC64", "f64")])
def test_raw_extensions_and_type_names(extension, encoding):
    for name in [f"in.{extension}", "in.bin"]:
        Path(name).write_bytes(encoded(TONE, encoding))
    assert_tone(f"in.{extension}", 0.006)
    assert_tone(f"in.bin --input-format {extension}", 0.006)


def test_real_bytes():
    Path("in.u8").write_bytes(bytes([0, 255]))
    resample("in.u8 out.f32 --input-rate 1 -r 1")
    assert np.fromfile("out.f32", np.float32).tolist() == [-127.5 / 128, 127.5 / 128]


NOON = "2020-01-01T12:00:00Z"


@pytest.mark.parametrize("name, encoding, rate, center, time", [
    ("gqrx_20200101_120000_145800000_1800000_fc.raw", "f32", 1.8e6, 145.8e6, NOON),
    ("g001_433.92M_250k.cu8", "u8", 250e3, 433.92e6, None),
    ("2020-01-01_12-00-00_2400000SPS_137100000Hz.cs16", "s16", 2.4e6, 137.1e6, NOON),
    ("2020-01-01_12-00-00-125_6000000SPS_1701300000Hz.s16", "s16", 6e6, 1701.3e6,
     "2020-01-01T12:00:00.125Z"),
    ("HackRF-20200101_120000-433_92MHz-2MSps-2MHz.complex16s", "s8", 2e6, 433.92e6, None),
    ("SDRSharp_20200101_120000Z_145800000Hz_IQ.wav", None, 48e3, 145.8e6, NOON),
    ("HDSDR_20200101_120000Z_7100kHz_RF.wav", None, 48e3, 7.1e6, NOON),
    ("baseband_145800000Hz_12-00-00_01-01-2020.wav", None, 48e3, 145.8e6, None),
    ("20200101T120000Z_7100000_iq.wav", None, 48e3, 7.1e6, NOON)])
def test_what_a_name_tells_is_said_and_reaches_sigmf(name, encoding, rate, center, time, capsys):
    Path(name).write_bytes(encoded(TONE, encoding) if encoding else wav())
    (capture,) = captures_of(f"{name} --iq -r {rate / 2} --encoding f32")
    assert (capture["core:frequency"], capture.get("core:datetime")) == (center, time)
    assert f"center {center:.0f} Hz" in capsys.readouterr().err
    assert_matches(np.fromfile("out.sigmf-data", np.complex64), TONE[::2], 0.006)

    # A copy's name must be as true as the original's.
    resample(f"{name} copies/ --iq -r {rate / 4} -c {center + rate / 48}")
    (copy,) = Path("copies").iterdir()
    (capture,) = captures_of(f"{copy} --iq -r {rate / 4} --encoding f32")
    assert capture["core:frequency"] == pytest.approx(center + rate / 48, abs=0.01)
    assert_matches(np.fromfile("out.sigmf-data", np.complex64), np.full(1024, 0.5), 0.006)


def test_an_option_overrules_a_header_and_a_header_a_name(capsys):
    name = "HDSDR_20190505_010203Z_1234kHz_RF.wav"
    Path(name).write_bytes(wav(AUXI))
    assert captures_of(f"{name} -r 24k") == [{"core:sample_start": 0, "core:frequency": 7_100_000,
                                              "core:datetime": "2020-01-01T12:00:00.250Z"}]
    assert "give --iq" in capsys.readouterr().err
    (capture,) = captures_of(f"{name} -r 24k --input-center 5M --input-time 2021-01-01T01:00+02:00")
    assert (capture["core:frequency"], capture["core:datetime"]) == (5e6, "2020-12-31T23:00:00Z")
    assert gr_farrow(f"info {name} --iq") == 0
    said = capsys.readouterr().out
    assert all(text in said for text in ["7100000 Hz (from its auxi chunk)", "4096 samples",
                                         "48000 Hz (from its header)", "1 complex channel of s16"])


def test_a_kiwis_stamps_tell_its_true_rate(capsys):
    Path("in.wav").write_bytes(makers.kiwi())
    resample("in.wav out.cf32 --iq -r 12k")
    assert "12001.135 Hz" in capsys.readouterr().err


@pytest.mark.parametrize("output", ["out.wav", "out.sigmf-meta", "folder/"])
def test_a_weak_signal_survives_the_decimation_of_8_bits(output, capsys):
    rng = np.random.default_rng(0)
    x = carrier(101e3, 2.4e6, 48000) / 4 + rng.standard_normal(96000).view(complex)
    Path("in.cu8").write_bytes(encoded(x / 128, "u8"))
    resample(f"in.cu8 {output} --input-rate 2.4M -r 24k -c 100k")
    resample(f"{output.replace('/', '/in.cs16')} y.cf32 --iq --input-rate 24k -r 24k")
    y = np.fromfile("y.cf32", np.complex64) * 128
    assert np.vdot(carrier(1000, 24e3, 480) / 0.8, y).real / 480 == pytest.approx(0.2, abs=0.02)
    resample("in.cu8 out.cu8 --input-rate 2.4M -r 24k -c 100k")
    assert "may round to nothing" in capsys.readouterr().err


@pytest.mark.parametrize("chain", ["cu8 cs8 wav cu8", "cu8 wav sigmf-meta cs8 cu8", "cu8 flac cu8",
                                   "cs32 wav cu32 cs32", "cs32 cf64 w64 cs32", "cu16 wav cu16"])
def test_a_conversion_that_changes_nothing_keeps_every_code(chain, capsys):
    names = [f"{step}.{extension}" for step, extension in enumerate(chain.split())]
    data = bytes(range(256)) + np.random.default_rng(0).bytes(4096)
    Path(names[0]).write_bytes(data)
    for source, target in zip(names, names[1:]):
        resample(f"{source} {target} --iq --input-rate 48k -r 48k -q")
    assert Path(names[-1]).read_bytes() == data and capsys.readouterr().err == ""
    if names[1].endswith("cs8"):
        assert np.fromfile(names[1], np.int8)[:256].tolist() == list(range(-128, 128))


def test_an_empty_input_is_said_to_be_so(capsys):
    Path("in.cf32").touch()
    resample("in.cf32 out.cf32 --input-rate 48k -r 24k -q")
    assert "in.cf32 is empty" in capsys.readouterr().err


@pytest.mark.parametrize("answer, option, replaced", [
    ("n", "", False), ("", "", False), ("y", "", True), ("n", "--force", True), (None, "", True)])
def test_a_terminal_is_asked_before_a_file_is_replaced(answer, option, replaced):
    for name in ["take1.wav", "take2.wav"]:
        Path(name).write_bytes(wav())
    ours, theirs = pty.openpty()
    os.write(ours, f"{answer}\n".encode())
    result = subprocess.run([*PROGRAM, *f"resample take1.wav take2.wav -r 24k {option}".split()],
                            stdin=subprocess.DEVNULL if answer is None else theirs,
                            capture_output=True, text=True)
    assert (Path("take2.wav").read_bytes() != wav()) == replaced == (result.returncode == 0)
    assert ("replacing take2.wav" in result.stderr) == (answer is None)


def test_many_inputs_go_to_a_folder_and_a_bad_one_does_not_stop_them(capsys):
    os.mkdir("other")
    for name, data in [("a.wav", wav()), ("bad.wav", b"text"), ("b.sigmf", makers.archive()),
                       ("other/a.wav", wav())]:
        Path(name).write_bytes(data)
    assert gr_farrow("resample a.wav bad.wav -r 24k b.sigmf other/a.wav out/") == 1
    assert sorted(os.listdir("out")) == ["a.wav", "b.sigmf-data", "b.sigmf-meta"]
    assert "2 of 4 inputs" in capsys.readouterr().err and soundfile.info("out/a.wav").frames == 2048
    assert gr_farrow("split a.wav b.sigmf parts/ --iq -c one=1k:8k") == 0
    assert sorted(os.listdir("parts")) == ["a_one.wav", "b_one.sigmf-data", "b_one.sigmf-meta"]


def test_short_forms_of_released_options_keep_their_meaning(capsys):
    Path("in.wav").write_bytes(wav())
    assert gr_farrow("design --de 3 --m lagrange --pa 0.2 --ro 0.5 -o f.json") == 0
    resample("in.wav out.wav --ra 8k --s 0.6 --p 0.3 --f f.json")


def save_sigmf(*arguments, data=SAMPLES, **fields):
    Path("in.sigmf-meta").write_bytes(makers.sigmf_meta(*arguments, **fields))
    Path("in.sigmf-data").write_bytes(data)


@pytest.mark.parametrize("center", ["-c -1k", "--center -1k", "-c 145.799M"])
def test_a_center_may_be_negative_or_a_radio_frequency(center):
    save_sigmf()
    assert captures_of(f"in.sigmf-meta -r 24k {center} --encoding f32")[0][
        "core:frequency"] == 145_799_000
    assert_matches(np.fromfile("out.sigmf-data", np.complex64), carrier(2000, 24000, 2048) / 1.6)


def test_sigmf_with_two_real_channels_or_in_capitals():
    save_sigmf(datatype="ri16_le", num_channels=2)
    captures_of("in.sigmf-meta --iq -r 48k")
    assert_tone("out.sigmf-meta")
    for part in ["meta", "data"]:
        os.rename(f"in.sigmf-{part}", f"IN.SIGMF-{part.upper()}")
    assert_tone("IN.SIGMF-META")


@pytest.mark.parametrize("length", [len(SAMPLES), len(SAMPLES) // 2])
def test_the_hash_is_checked(length, capsys):
    save_sigmf(sha512=hashlib.sha512(SAMPLES).hexdigest().upper(), data=SAMPLES[:length])
    resample("in.sigmf-meta out.cf32 -r 24k")
    assert ("does not match the core:sha512" in capsys.readouterr().err) == (length < len(SAMPLES))


@pytest.mark.parametrize("start", [999, 1000, 1001, 1002])
def test_an_annotation_stays_in_its_capture(start):
    save_sigmf([{"sample_start": 0}, {"sample_start": start}],
               [{"sample_start": start - 1, "sample_count": 1}, {"sample_start": start}],
               sample_rate=3000)
    border = captures_of("in.sigmf-meta -r 1000")[1]["core:sample_start"]
    before, at = json.loads(Path("out.sigmf-meta").read_text())["annotations"]
    assert at == {"core:sample_start": border}
    assert before == {"core:sample_start": border - 1, "core:sample_count": 1}


def test_rounding_makes_no_gap_and_a_leap_second_stays():
    save_sigmf([{"sample_start": 0, "global_index": 1001},
                {"sample_start": 500, "global_index": 1501, "datetime": "2016-12-31T23:59:60.5Z"},
                {"sample_start": 800, "datetime": "2016-12-31T23:59:60.9999Z"}], sample_rate=3000)
    first, second, third = captures_of("in.sigmf-meta -r 1000")
    assert (first["core:global_index"], second["core:global_index"]) == (334, 501)
    assert second["core:datetime"] == "2016-12-31T23:59:60.500333333Z"
    assert third["core:datetime"] == "2017-01-01T00:00:00.000233333Z"


@pytest.mark.parametrize("packing", ["", "gz", "xz", "bz2", "zip"])
def test_sigmf_archives(packing):
    name = f"in.sigmf.{packing}".rstrip(".")
    Path(name).write_bytes(makers.archive(packing))
    assert_tone(name)
    assert captures_of(f"{name} -r 8k")[0]["core:frequency"] == 145.8e6


def test_an_archive_writes_nothing_wherever_its_members_point(tmp_path):
    os.mkdir("deep")
    for prefix in ["../", f"{tmp_path}/"]:
        Path("deep/in.sigmf").write_bytes(makers.archive("", {
            prefix + "a.sigmf-meta": makers.sigmf_meta(), prefix + "a.sigmf-data": SAMPLES}))
        assert_tone("deep/in.sigmf")
        assert sorted(map(str, Path().rglob("*.*"))) == ["deep/in.sigmf", "tone.cf32"]


@pytest.mark.parametrize("name, make, cause", [
    ("in.sigmf", lambda: makers.archive("", {"a.sigmf-meta": b"", "b.sigmf-meta": b""}),
     "holds 2 recordings"),
    ("in.sigmf", lambda: makers.archive("", {"a.sigmf-meta": makers.sigmf_meta()}), "no file"),
    ("in.sigmf.gz", lambda: makers.archive("gz")[:200], "cut off"),
    ("in.sigmf.gz", lambda: makers.archive("gz", {"a" * 2**21: b""}), "over 1 MB"),
    ("in.sigmf.zip", lambda: makers.archive("zip", {f"{n}": b"" for n in range(1001)}),
     "over 1000 members"),
    ("in.sigmf.zip", lambda: makers.archive("zip", {"a.sigmf-meta": bytes(65 << 20)}), "64 MB"),
    ("in.sigmf-meta", lambda: bytes(65 << 20), "over 64 MB"),
    ("in.wav", lambda: wav(chunk(b"JUNK", b"") * 10_001), "over 10000 chunks")])
def test_limits_and_faults_are_named(name, make, cause, capsys):
    Path(name).write_bytes(make())
    assert gr_farrow(f"resample {name} out.cf32 -r 8k") == 1
    assert cause in capsys.readouterr().err and os.listdir() == [name]
