# SPDX-License-Identifier: GPL-3.0-or-later
"""Channel lists as radio programmers, scanners and spreadsheets save them."""
import csv
import io
import os
import random
import re
from pathlib import Path

import numpy as np
import pytest
from command import carrier, gr_farrow
from gnuradio.farrow._cli import channel_list

SPLIT = "split in.cf32 out/{name}.cf32 --input-rate 2.4M -r 16k -l list.csv --input-center "
CHIRP = """Location,Name,Frequency,Duplex,Offset,Tone,rToneFreq,Mode,TStep,Skip,Comment
0,one,162.550000,,0.600000,,88.5,FM,5.00,S,"Weather, local"
1,far,446.000000,-,5.000000,Tone,100.0,NFM,12.50,,
"""
TRUNK_RECORDER = """TG Number,Frequency,Tone,Alpha Tag,Description,Tag,Category,Enable
300,162.55,94.8,one,Town A,Law Dispatch,A,true
301,162400000,94.8,off,Town B,Fire,B,false
302,462275000,,far,Town C,Fire,B,
"""


@pytest.fixture(autouse=True)
def recording(in_an_empty_folder):
    os.mkdir("out")
    carrier(50e3, 2.4e6, 60_000).astype(np.complex64).tofile("in.cf32")


def split(text, center="162.5M"):
    Path("list.csv").write_text(text, encoding="utf-8")
    return gr_farrow(SPLIT + center)


@pytest.mark.parametrize("text", [CHIRP, TRUNK_RECORDER, "one;162,55\nfar;1296\n"])
def test_megahertz_with_no_unit_and_rows_of_other_bands(text, capsys):
    assert split(text) == 0 and os.listdir("out") == ["one.cf32"]
    assert np.abs(np.fromfile("out/one.cf32", np.complex64)[100:-100] - 0.8).max() < 2e-3
    assert re.search("taken as MHz.*1 of 2 channels are skipped", capsys.readouterr().err, re.S)


def test_offsets_are_not_taken_for_megahertz(capsys):
    Path("in.cf32").rename("g_1000M_2400k.cf32")
    Path("list.csv").write_text("1000\n50000\n")
    assert gr_farrow("split g_1000M_2400k.cf32 out/{name}.cf32 -r 16k -l list.csv") == 0
    assert "around 1000 Hz" in capsys.readouterr().err


@pytest.mark.parametrize("text, center, cause", [
    (CHIRP, "100M", "line 2: 162.55 Hz is outside the recording"),
    ("frequency\n" + "162500000\n" * 4097, "162.5M", "4097 channels, and the limit is 4096"),
    ("1\n" * 2_000_000, "0", "over 50000 lines")], ids=range(3))
def test_a_list_that_cannot_be_done_is_refused(text, center, cause, capsys):
    assert split(text, center) == 1 and cause in capsys.readouterr().err
    assert os.listdir("out") == []


def test_names_keep_their_marks_and_equal_ones_are_numbered(monkeypatch):
    names = ["दिल्ली", "ลำปาง", "می\u200cخواهم", "a", "a_2", "A", "a", "語" * 90]
    assert split("name,frequency\n" + "".join(f"{name},162.5M\n" for name in names)) == 0
    assert sorted(os.listdir("out")) == sorted(
        name + ".cf32" for name in [*names[:5], "A_3", "a_4", "語" * 60])


def test_equal_names_take_linear_work(monkeypatch):
    from gnuradio.farrow._cli.commands.split import paths_for
    tries, with_name = [], Path.with_name
    monkeypatch.setattr(Path, "with_name", lambda *both: tries.append(1) or with_name(*both))
    entries = dict(enumerate([channel_list.typed("repeater=1k")] * 500))
    assert len(set(paths_for(Path("{name}.wav"), entries, [""] * 500))) == 500 > len(tries)


@pytest.mark.parametrize("seed", range(200))
def test_a_list_is_read_right_however_it_was_saved(seed):
    rng = random.Random(seed)
    delimiter, point = rng.choice([",.", ";,", "\t,", "\t.", ",,"])
    heading, scale, places = rng.choice([("Frequency", 1, 0), ("Frequency (MHz)", 1e6, 5),
                                         ("FREQ [kHz]", 1e3, 2)])
    group = rng.choice(["", "\u00a0", "\u202f", "'", ",."[point == ","]]) * (scale == 1)
    rows = [[rng.choice(["Zürich", 'the "old" one', "a, b; c", "Café 2", "#1 repeater"]),
             rng.randrange(10**6, 10**8) * 10, rng.random() < 0.8] for _ in range(5)]
    table = [["Name", heading, "Enable"], *(
        [name, f"{freq / scale:_.{places}f}".replace(".", point).replace("_", group),
         rng.choice([["FALSE", "0", "No"], ["TRUE", "1", "yes"]][is_on])]
        for name, freq, is_on in rows)]
    order, padding, text = rng.sample(range(3), 3), [""] * rng.randrange(3), io.StringIO()
    text.write(rng.choice(["", f"sep={delimiter}\r\n"]))
    csv.writer(text, delimiter=delimiter, quoting=rng.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])
               ).writerows([[row[place] for place in order] + padding for row in table] + [padding])
    Path("list.csv").write_bytes(text.getvalue().encode(rng.choice(
        ["utf-8", "utf-8-sig", "utf-16", *["cp1252"] * (group != "\u202f")])))
    assert [[entry.name, entry.numbers["frequency"], True]
            for entry in channel_list.read(Path("list.csv"))] == [row for row in rows if row[2]]
