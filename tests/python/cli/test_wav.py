# SPDX-License-Identifier: GPL-3.0-or-later
import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile
from command import PROGRAM, assert_matches, carrier, resample, tones
from gnuradio.farrow._cli.formats import wav


def read_with_sox(name):
    def ask(flag):
        return int(float(subprocess.check_output(["sox", "--info", flag, name])))

    data = subprocess.check_output(["sox", "-V1", name, "-t", "f32", "-"])
    return np.frombuffer(data, np.float32).reshape(-1, ask("-c")), ask("-r")


@pytest.mark.parametrize("container, channels", [("WAV", 1), ("WAV", 2), ("WAVEX", 5), ("RF64", 2)])
@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE"])
def test_each_kind_keeps_its_kind_and_sox_reads_it(subtype, container, channels):
    soundfile.write("in.wav", tones(48000, 4801, channels), 48000, subtype, format=container)
    resample("in.wav out.wav --rate 44.1k")
    info = soundfile.info("out.wav")
    assert (info.format, info.subtype) == (container, subtype)
    y, rate = read_with_sox("out.wav")
    assert rate == 44100
    assert_matches(y, tones(44100, 4411, channels), 0.02 if subtype == "PCM_U8" else 1.5e-3)


@pytest.mark.parametrize("options", ["-b 8", "-b 24", "-b 32", "-e float -b 32", "-e mu-law",
                                     "-B -b 16"])
def test_what_sox_writes(options):
    subprocess.check_call(f"sox -D -r 8000 -n {options} in.wav synth 1 sine 440 vol 0.5".split())
    resample("in.wav out.wav -r 11025 --encoding f32")
    assert_matches(soundfile.read("out.wav")[0],
                   0.5 * np.sin(2 * np.pi * 440 / 11025 * np.arange(11025)), 0.03)


def test_more_channels_than_a_kernel_has_streams():
    x = tones(8000, 800) * np.linspace(-1, 1, 601)
    soundfile.write("in.wav", x, 8000)
    resample("in.wav out.wav -r 6k")
    assert_matches(soundfile.read("out.wav")[0], tones(6000, 600) * np.linspace(-1, 1, 601))


def test_the_same_rate_changes_no_sample():
    x = np.random.default_rng(0).integers(-2**15, 2**15, (999, 2), np.int16)
    soundfile.write("in.wav", x, 8000)
    resample("in.wav out.wav -r 8k")
    assert np.array_equal(soundfile.read("out.wav", dtype="int16")[0], x)


def test_a_band_out_of_two_channels_as_i_and_q():
    x = (carrier(-31_000, 192_000, 19_200) + carrier(31_500, 192_000, 19_200)) / 2
    soundfile.write("in.wav", x.view(float).reshape(-1, 2), 192_000)
    resample("in.wav out.wav --iq --center -30k -r 8k")
    assert_matches(soundfile.read("out.wav")[0].view(complex)[:, 0], carrier(-1000, 8000, 800) / 2)


def test_no_samples():
    soundfile.write("in.wav", np.zeros((0, 2)), 8000)
    resample("in.wav out.wav -r 9k")
    assert soundfile.read("out.wav")[0].shape == (0, 2)


@pytest.mark.parametrize("container", ["WAV", "RF64"])
@pytest.mark.parametrize("fault", ["cut", "zero", "short", "huge"])
def test_a_wrong_length_converts_what_is_there(fault, container, capsys):
    soundfile.write("in.wav", tones(8000, 4000, 2), 8000, format=container)
    data = bytearray(Path("in.wav").read_bytes())
    if fault == "cut":
        del data[-4001:]
    else:
        at = data.index(b"data") + 4 if container == "WAV" else data.index(b"ds64") + 16
        data[at:at + 4] = {"zero": 0, "short": 1000, "huge": 2**32 - 1}[fault].to_bytes(4, "little")
    Path("in.wav").write_bytes(data)
    resample("in.wav out.wav -r 16k")
    assert "warning: in.wav has" in capsys.readouterr().err
    assert_matches(soundfile.read("out.wav")[0], tones(16000, 5998 if fault == "cut" else 8000, 2))


@pytest.mark.parametrize("tail", [b"LIST\4\0\0\0INFO", b"TAG" + bytes(125)])
def test_what_follows_the_samples_is_not_taken_for_them(tail, capsys):
    soundfile.write("in.wav", tones(8000, 1000), 8000)
    Path("in.wav").write_bytes(Path("in.wav").read_bytes() + tail)
    resample("in.wav out.wav -r 16k -q")
    assert (soundfile.info("out.wav").frames, capsys.readouterr().err) == (2000, "")


def test_clipped_samples_are_counted_and_do_not_wrap(capsys):
    soundfile.write("in.wav", np.tile(np.repeat([1.0, -1.0], 20), 50), 8000)
    resample("in.wav float.wav -r 11k -q --encoding f32")
    resample("in.wav out.wav -r 11k -q")
    exact = np.rint(soundfile.read("float.wav")[0] * 32768)
    kept = np.clip(exact, -32768, 32767)
    assert np.array_equal(soundfile.read("out.wav", dtype="int16")[0], kept)
    assert f"warning: {np.count_nonzero(kept != exact)} samples clipped" in capsys.readouterr().err


def test_from_a_pipe():
    soundfile.write("in.wav", tones(8000, 1000), 8000)
    subprocess.run([*PROGRAM, *"resample - out.wav -r 16k --input-format wav".split()], check=True,
                   input=Path("in.wav").read_bytes())
    assert_matches(soundfile.read("out.wav", always_2d=True)[0], tones(16000, 2000))


@pytest.mark.parametrize("length_is_known", [False, True])
def test_an_output_too_long_for_riff_is_rf64(length_is_known, monkeypatch):
    monkeypatch.setattr(wav, "LARGEST_RIFF", 200_000)
    tones(8000, 100_000).astype(np.float32).tofile("in.f32")
    with subprocess.Popen(["cat", "in.f32"], stdout=subprocess.PIPE) as cat:
        name = "in.f32" if length_is_known else f"/dev/fd/{cat.stdout.fileno()}"
        resample(f"{name} out.wav --input-format f32 --input-rate 8k -r 9k --encoding s24")
    assert soundfile.info("out.wav").format == "RF64"
    assert_matches(soundfile.read("out.wav", always_2d=True)[0], tones(9000, 112_500))
