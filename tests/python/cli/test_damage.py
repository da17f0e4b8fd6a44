# SPDX-License-Identifier: GPL-3.0-or-later
"""Seeded damage to a sample of each format. Whatever comes of it, the command ends plainly.

FARROW_FUZZ_SECONDS makes a long run of each.
"""
import argparse
import io
import itertools
import os
import random
import re
import resource
import subprocess
import time
import zlib
from contextlib import suppress
from pathlib import Path

import makers
import pytest
import soundfile
from command import gr_farrow
from flowgraph import Tag, gr_tags, uhd_time
from gnuradio.farrow._cli import file_names, stretch
from test_tap_files import CUBIC, TAP_FILES, npy

SECONDS = float(os.environ.get("FARROW_FUZZ_SECONDS", 0))
ODD_BYTES = [b"\0", b"\xff" * 4, b"\xff" * 8, b"\0" * 4, b"\x7f\xff\xff\xff", b"\1", b"data",
             b"TAG",
             b"fmt ", b"-", b"1e999", b"NaN", b"9" * 30, b'"', b"[", b"null", b";", b"\n", b"0.5"]


def seeds():
    deadline = time.monotonic() + SECONDS
    return itertools.takewhile(lambda seed: seed < 150 or time.monotonic() < deadline,
                               itertools.count())


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 5])):
        # Headers lie at the start, or after a name.
        marks = [found.end() for found in re.finditer(rb"[a-z]{4}", data[:20_000])] or [0]
        at = rng.choice([rng.randrange(200), rng.randrange(len(data) + 1),
                         rng.choice(marks) + rng.randrange(8)])
        new = rng.choice([rng.choice(ODD_BYTES), rng.randbytes(1), b""])
        data[at:at + rng.choice([len(new), len(new), 0, 3, 10**9 * (rng.random() < 0.2)])] = new
    return bytes(data)


def from_meta_sink(detached):
    tags = [Tag(0, "rx_freq", 1e8), Tag(9, "rx_time", uhd_time(1_577_880_000, 0.25))]
    makers.meta_sink("in.cfile", 1500, detached, gr_tags(tags))
    return Path("in.cfile" + ".hdr" * detached).read_bytes()


def sound(format):
    file = io.BytesIO()
    soundfile.write(file, makers.TONE.view(float).reshape(-1, 2), 48000, format=format)
    return file.getvalue()


def described():
    Path("in.sigmf-data").write_bytes(makers.SAMPLES)
    return makers.sigmf_meta(
        [{"sample_start": 0, "frequency": 1e8, "header_bytes": 4},
         {"sample_start": 101, "global_index": 900, "datetime": "2016-12-31T23:59:60.5Z"}],
        [{"sample_start": 99, "sample_count": 9, "freq_lower_edge": 1}], trailing_bytes=4, offset=0)


CONVERT = "resample {} out.sigmf-meta --iq --input-rate 48k -r 24k -f"
SUBJECTS = {
    "wav": ("in.wav", CONVERT, lambda: [makers.wav(makers.AUXI) + makers.ape(False), makers.kiwi(),
                                        makers.rf64(len(makers.SAMPLES)),
                                        makers.riff(makers.fmt(8000, 24, 4, 0x33),
                                                    makers.wav()[36:])]),
    "xml": ("in.wav", CONVERT, lambda: [makers.wav(makers.console_xml(
        'RadioCenterFreq="7100000" UTCSeconds="1577880000" CurrentTimeUTC="01-01-2020 12:00:00"',
        encoding)) for encoding in ("utf-8", "utf-16-le")]),
    "sdriq": ("in.sdriq", CONVERT, lambda: [makers.sdriq(), makers.sdriq(bits=24)]),
    "sound": ("in.flac", CONVERT, lambda: list(map(sound, ["FLAC", "OGG", "W64"]))),
    "cut archive": ("in.sigmf", CONVERT, lambda: [
        makers.archive(packing, {"a.sigmf-meta": makers.sigmf_meta(),
                                 "a.sigmf-data": makers.SAMPLES})[:-cut] for packing, cut
        in [("", 9000), ("gz", 20), ("zip", 140), ("stored zip", 999), ("streamed zip", 9)]]),
    "part": ("in.sigmf-meta", "resample {} out.wav -r 24k -f --start 2017-01-01T00:00:00.51Z",
             lambda: [described()]),
    "meta sink": ("in.cfile", CONVERT, lambda: [from_meta_sink(False)]),
    "detached": ("in.cfile.hdr", CONVERT, lambda: [from_meta_sink(True)]),
    "sigmf": ("in.sigmf-meta", CONVERT, lambda: [described()]),
    "archive": ("in.sigmf", CONVERT, lambda: list(map(makers.archive, ["", "gz", "xz", "zip"]))),
    "taps": ("f.txt", "design --load {} --phases 2",
             lambda: [data[:700] + b";" * name.endswith("coe") for name, data in TAP_FILES.items()]
             + [npy(CUBIC[1])]),
    "table": ("f.txt", "design --load {} --variable mu",
              lambda: [npy(CUBIC), b"# title\nmu^0;mu^1\n0,5;0,5\n0,5;-0,5\n"]),
    "channel list": ("l.csv", "split in.wav parts/ --iq -f -l {} --input-center 7.1M",
                     lambda: [b"name,frequency (kHz),rate\none,7101.5,8k\ntwo,-9,12000\n",
                              b"Name;Frequency;Enable;Rate\none;7,1010;true;8k\nb;146,52;1;8k\n"])}


@pytest.mark.parametrize("subject", SUBJECTS)
def test_damage_gives_a_result_or_a_plain_message(subject, capsys):
    name, line, make = SUBJECTS[subject]
    Path("in.wav").write_bytes(makers.wav())
    samples, statuses = make(), set()
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    for seed in seeds():
        rng = random.Random(seed)
        data = damaged(rng.choice(samples), rng)
        if subject == "sdriq" and seed % 2:  # past its check
            data = data[:28] + zlib.crc32(data[:28]).to_bytes(4, "little") + data[32:]
        Path(name).write_bytes(data)
        start = time.process_time()
        statuses.add(gr_farrow(line.format(name)))
        said = capsys.readouterr().err.split("\n")[:-1]
        assert all(one.startswith("gr_farrow: ") and "out of memory" not in one
                   for one in said), seed
        assert time.process_time() - start < 20, seed
        assert not list(Path().glob(".*.part")), seed
    assert statuses == {0, 1}
    assert resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - memory < 500_000  # kB


def test_a_damaged_wav_file_reads_alike_from_a_pipe(capsys):
    for seed in seeds():
        rng = random.Random(seed)
        Path("in.wav").write_bytes(damaged(rng.choice(SUBJECTS["wav"][2]()), rng))
        options = "--input-format wav --input-rate 8k -r 8k -f"
        status = gr_farrow(f"resample in.wav named.sigmf-meta {options}")
        with subprocess.Popen(["cat", "in.wav"], stdout=subprocess.PIPE) as cat:
            piped = gr_farrow(f"resample /dev/fd/{cat.stdout.fileno()} piped.sigmf-meta {options}")
        if Path("in.wav").read_bytes()[8:16] in (b"WAVEfmt ", b"WAVEds64") and status == piped == 0:
            results = [Path(f"{name}.sigmf-data").read_bytes() for name in ("named", "piped")]
            assert results[0] == results[1], seed
        capsys.readouterr()


def test_any_name_gives_sound_clues_or_none():
    names = [b"gqrx_20200101_120000_145800000_1800000_fc.raw", b"g001_433.92M_250k.cu8",
             b"2020-01-01_12-00-00-125_6000000SPS_1701300000Hz.s16",
             b"HackRF-20200101_120000-433_92MHz-2MSps-2MHz.complex16s",
             b"HDSDR_20200101_120000Z_7100kHz_RF.wav", b"20200101T120000Z_7100000_iq.wav",
             b"a.2020-01-01T12_00_00_250_2p4Msps_1M024_2.4e6.wav"]
    for seed in seeds():
        rng = random.Random(seed)
        name = damaged(rng.choice(names), rng).decode("latin-1").replace("/", "")
        clues = file_names.clues_in(Path(name))
        assert all(value is None or 0 < value < 1e22 for value in (clues.rate, clues.center)), seed
        again = file_names.clues_in(Path(file_names.with_values(
            name, file_names.Values(clues.rate or 1, clues.center),
            file_names.Values(8000, 1e6 + 0.5))))
        assert len(file_names.with_later_time(name, 10**rng.randrange(15))) <= len(name), seed
        assert again.rate in (None, 8000), seed
        assert again.center in (None, 1e6 + 0.5) or again.reason != clues.reason, seed


def test_any_text_is_an_amount_or_is_refused():
    for seed in seeds():
        rng = random.Random(seed)
        text = damaged(rng.choice([b"1:02:03.5", b"2.4e3ksamples", b"-250ms",
                                   b"2024-05-31T12:00:00.5+02:00"]), rng).decode("latin-1")
        with suppress(argparse.ArgumentTypeError):
            assert abs(stretch.amount(text).value) < 1e130, seed
