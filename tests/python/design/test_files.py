# SPDX-License-Identifier: GPL-3.0-or-later
import json
import os
import pickle
import re
import resource
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from gnuradio import farrow
from gnuradio.farrow import design
from papers import reached

SMALL = farrow.poly_filter([[0.5, -1.25, 3], [1e-5, 2.5, -0.125]])
CASCADE = farrow.cascade([(2, [0.25, 0.5, 0.25]), (3, [0.1, 0.9])],
                         farrow.poly_filter(SMALL.coefficients, 2))
SAVED = Path(__file__).parent / "saved"


def loaded(folder, content, name="filter.csv", **keywords):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return design.load(folder / name, **keywords)


@pytest.mark.parametrize("name, expected", [
    ("v1_poly_filter.json", SMALL), ("v1_cascade.json", CASCADE),
    ("v1_poly_filter.csv", CASCADE.filter),
    ("v1_filter_spec.json", farrow.filter_spec(0.3, 0.5, 90, 0.01))])
def test_files_of_every_released_version_load(name, expected):
    assert design.load(SAVED / name) == expected


@pytest.mark.parametrize("seed", range(20))
def test_saving_is_bit_exact(tmp_path, seed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(1, 5, 2)
    c = rng.standard_normal(shape) * 10.0 ** rng.integers(-310, 30, shape)
    c.flat[0] = -0.0
    f = farrow.poly_filter(c, int(rng.integers(1, 4)))
    for name in ["f.json", "f.csv", "f"]:
        design.save(f, tmp_path / name)
        back = design.load(str(tmp_path / name))
        assert back == f and back.coefficients.tobytes() == c.tobytes()
    whole = farrow.cascade([(2, rng.random(5)), (1, rng.random(2))], f)
    design.save(whole, tmp_path / "c.json")
    assert design.load(tmp_path / "c.json") == whole == pickle.loads(pickle.dumps(whole))


@pytest.mark.parametrize("encoding",
                         ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, newline):
    for name, text in [("f.csv", "Filtre général\n0.5,-1.25,3\n1e-5,2.5,-0.125\n"),
                       ("f.json", (SAVED / "v1_poly_filter.json").read_text())]:
        assert loaded(tmp_path, text.replace("\n", newline).encode(encoding), name) == SMALL


@pytest.mark.parametrize("text", [
    "0,5;-1,25;3\n1,0E-05;2,5;-0,125",
    "sep=;\n0.5;-1.25;3;;\n;;;;\n1e-5;2.5;-.125;;\n",
    '"0,5","-1,25","3"\n"0,00001","2,5","-0,125"\n',
    "My filter, second try\n\na,b,c\n0.5, -1.25, 3\n\n\n1e-5, 2.5, -0.125\n\n",
    "  0.5  −1.25   +3.\n 1d-5   2.5  -0.125 \n\x1a",
    "0,5 -1,25 3\n0,00001 2,5 -0,125\n",
    "\t0.5\t-1.25\t3\n# a remark\n\t1e-5\t2.5\t-0.125\n",
    ",0,1,2\n0,0.5,-1.25,3\n1,1e-5,2.5,-0.125\n",
    "Filter 1\n0.5 -1.25 3\n1e-5 2.5 -0.125\n",
    "k,(2mu-1),const\n-1,1e-5,0.5\n0,2.5,-1.25\n1,-0.125,3\n",
    "0,1,2\n0.5,-1.25,3\n1e-5,2.5,-0.125\n",
    "m;j0;j1;j2\n0;0,5;-1,25;3\n1;1e-5;2,5;-0,125\n",
    "(2*mu-1)^1,(2*mu-1)^0\n1e-5,0.5\n2.5,-1.25\n-0.125,3\n"])
def test_tables_as_people_write_them(tmp_path, text):
    assert loaded(tmp_path, text) == SMALL


def test_keywords_describe_a_table(tmp_path):
    assert loaded(tmp_path, "0 1\n1 -1\n", variable="mu", rows="segments") == design.lagrange(1)
    assert loaded(tmp_path, "1,5\n2,5\n", delimiter=";").coefficients.tolist() == [[1.5], [2.5]]
    assert loaded(tmp_path, "1,5\n2,5\n", delimiter=",").coefficients.tolist() == [[1, 5], [2, 5]]


def as_json(**changes):
    return json.dumps({**json.loads((SAVED / "v1_cascade.json").read_text()), **changes})


@pytest.mark.parametrize("content, cause", [
    ("", "no table of numbers"), ("just\nwords\n", "no table of numbers"),
    ("0.5,1.5\n\n2.5\n", "line 3 has 1 numbers, but must have 2, like line 1"),
    ("0.5,1.x,2\n1,2,3\n", "line 1: item 2 is '1.x'"), ("1.5,2,3\n1,,3\n", "line 2: item 2 is ''"),
    ("nan,nan\n1.5,2\n", "line 1: item 1 is 'nan'"), ("#DIV/0!;1\n1,5;2\n", "line 1: item 1"),
    ("1.5,2\n1e999,2\n", "line 2: item 1 is '1e999'"), ("1.5,2\nThe end\n", "line 2"),
    ("0,1/6,-1/2,1/3\n0,1,0,0.5\n", "line 1: item 2 is '1/6'"),
    ("mu^3,mu,other\n1.5,2,3\n", "a header of powers must have each from 0 up"),
    ("1" * 100_000 + "x,1\n1.5,2\n", "line 1: item 1"),
    ("1.5,,2\n1,,3\n", "line 1: item 2 is ''"),
    ("# poly_filter degree=2 segments=2\n1.5,2\n3,4\n", "promises 3 rows of 2 numbers"),
    ("1,5\n2,5\n", "line 1: 1,5 may be two numbers or one"),
    ("1.234;2\n1,5;2\n", "line 2 has a decimal comma and line 1 a decimal point"),
    (b"PK\3\4\0\0\10\0" + bytes(range(1, 200)), "not a text file"),
    ('{\n"format": ,}', "line 2, column 11"), ('{"a":' * 99999, "nested too deeply"),
    ('{"taps": [1]}', 'lacks "format"'),
    (as_json(version=2, type="new"), "format version is 2, and this gr-farrow reads up to 1"),
    (as_json(version="1"), 'version is "1", but must be a number'),
    (as_json(coefficients=[[1, 2], [3]]), "coefficients[1] has 1 numbers"),
    (as_json(coefficients=[[True]]), "coefficients[0][0] is true"),
    (as_json(coefficients=[[np.nan]]), "coefficients[0][0] is nan"),
    (as_json(stages=[{"factor": 2.5, "taps": [1]}]), "factor is 2.5"),
    (as_json(stages=[3]), "factor is missing"), (as_json(stages=None), "stages is missing"),
    (b"1.5,2\n" * 3_000_000, "over 16 MB")], ids=lambda value: str(value[:20]))
def test_a_bad_file_names_the_cause(tmp_path, content, cause):
    with pytest.raises(ValueError, match="filter.csv: .*" + re.escape(cause)):
        loaded(tmp_path, content)


def test_csv_refuses_what_it_cannot_hold(tmp_path):
    with pytest.raises(ValueError, match="save others as JSON"):
        design.save(CASCADE, tmp_path / "f.csv")


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "f.json"
    design.save(SMALL, path)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        with pytest.raises(OSError, match="f.json"):
            design.save(design.lagrange(30), path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert design.load(path) == SMALL and os.listdir(tmp_path) == ["f.json"]


@pytest.mark.parametrize("bits", [None, 8, 18, 32])
def test_a_c_compiler_reads_the_header(tmp_path, bits):
    spec = farrow.filter_spec(0.3, None, 60)
    f = design.two_stage([2], [19], 4, 3, design.bands(spec), joint=False)
    cost = design.export_c_header(f, tmp_path / "lp.h", "lp", bits, spec)
    shifts = ("lp_coefficients_shift[m]", "lp_stage0_shift") if bits else ("0", "0")
    (tmp_path / "main.c").write_text("""#include "lp.h"
        #include <math.h>
        #include <stdio.h>
        int main(void) {
            for (int m = 0; m <= LP_DEGREE; ++m)
                for (int j = 0; j < LP_SEGMENTS; ++j)
                    printf("%%.17g ", ldexp(lp_coefficients[m][j], -%s));
            for (int i = 0; i < LP_STAGE0_LENGTH; ++i)
                printf("%%.17g ", ldexp(lp_stage0[i], -%s));
        }""" % shifts)
    subprocess.run("cc -std=c99 -Wall -Werror main.c -lm".split(), cwd=tmp_path, check=True)
    values = np.array(subprocess.check_output(tmp_path / "a.out").split(), float)
    read = farrow.cascade([(2, values[16:])], farrow.poly_filter(values[:16].reshape(4, 4)))
    assert read == design.quantize(f, bits)
    assert np.abs(values[:16] - f.filter.coefficients.ravel()).max() <= 2.0 ** -(bits or 24)
    attenuation = reached(read, design.bands(spec))[1]
    assert cost.rounded.attenuation_db == pytest.approx(attenuation, abs=0.1)
    assert (cost.lost_db > 1) == (bits == 8)
