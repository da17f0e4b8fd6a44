# SPDX-License-Identifier: GPL-3.0-or-later
"""FIR taps and arrays from other design tools, given as a filter file."""
import io
from pathlib import Path

import makers
import numpy as np
import pytest
from command import assert_matches, carrier, gr_farrow, resample
from gnuradio import farrow
from gnuradio.farrow import design
from scipy.signal import firwin

TAPS = firwin(256, 0.9 / 32, window=("kaiser", 8))
CODES = np.rint(TAPS * 2**19).astype(int)
CUBIC = np.array([[0, 0, 6, 0], [-1, 6, -3, -2], [0, 3, -6, 3], [1, -3, 3, -1]]) / 6


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


TAP_FILES = {
    "column.txt": "".join(f"{tap:.18e}\n" for tap in 32 * TAPS).encode(),
    "row.csv": ",".join(map(str, TAPS)).encode(),
    "taps.npy": npy(TAPS),
    "decimal.coe": ("; A comment\nRadix = 10;\nCoefData = " + ",\n".join(map(str, CODES))
                    + ";\n").encode(),
    "hex.coe": ("radix=16;\ncoefficient_width=16;\ncoefdata=\n"
                + ", ".join(f"{code % 2**16:x}" for code in CODES) + ";").encode(),
    "gr_filter_design.csv": ("restype,fir\r\nfs,48000.0\r\nntaps,256\r\ntaps,"
                             + ",".join(map(str, TAPS))).encode()}


@pytest.fixture(autouse=True)
def a_recording(in_an_empty_folder):
    Path("in.wav").write_bytes(makers.wav())


@pytest.mark.parametrize("name", TAP_FILES)
def test_taps_are_named_as_such_and_run_with_their_phases(name, capsys):
    Path(name).write_bytes(TAP_FILES[name])
    line = f"resample in.wav out.cf32 --iq -r 77k --filter {name}"
    assert gr_farrow(line) == 1
    said = capsys.readouterr().err
    assert "256 numbers" in said and "FIR taps" in said and "--phases N" in said
    assert gr_farrow(line + " --phases 32") == 0
    assert_matches(np.fromfile("out.cf32", np.complex64), carrier(1000, 77000, 6571) / 1.6)
    with pytest.raises(ValueError, match="phases=N"):
        design.load(name)


@pytest.mark.parametrize("name, data, options", [
    ("f.csv", "\n".join(",".join(map(str, row)) for row in CUBIC).encode(), ""),
    ("f.txt", "\n".join("|".join(map(str, row)) for row in CUBIC.T).encode(),
     "--rows segments --delimiter |"),
    ("f.npy", npy(CUBIC), ""), ("f.npy", npy(CUBIC.T), "--rows segments")])
def test_a_table_in_powers_of_mu(name, data, options):
    Path(name).write_bytes(data)
    assert gr_farrow(f"design --load {name} --variable mu {options} -o f.json") == 0
    assert np.allclose(design.load("f.json").coefficients, design.lagrange(3).coefficients)
    resample(f"in.wav out.cf32 --iq -r 96k --filter {name} --variable mu {options}")
    assert_matches(np.fromfile("out.cf32", np.complex64), carrier(1000, 96000, 8192) / 1.6)


@pytest.mark.parametrize("shape", [(1, 9), (9, 1)])
def test_a_saved_filter_of_one_row_or_column_is_no_taps(shape):
    saved = farrow.poly_filter(np.arange(0.5, 9).reshape(shape)**2)
    design.save(saved, "f.csv")
    Path("f.npy").write_bytes(npy(saved.coefficients))
    assert design.load("f.csv") == design.load("f.npy", rows="powers") == saved


@pytest.mark.parametrize("data, cause", [
    (npy(TAPS * 1j), "real numbers"), (npy(np.zeros((2, 2, 2))), "one or two axes"),
    (npy(TAPS)[:-1], "cut off"), (npy(CUBIC), "one row or one column"),
    (npy(TAPS).replace(b"(256,), }        ", b"(25600000000,), }"), "cut off"),
    (b"restype,fir\ntaps,0.1,,0.1\n", "not all real numbers"),
    (b"Restype\tfir\nTaps\t0.1\t\t0.1\n", "not all real numbers"),
    (b"\x0b\n", "no table of numbers"),
    (b"restype,iir\nb,1,2\n", "no FIR taps"), (b"radix=10; coefdata\ncoefdata=1,x;", "radix 10")])
def test_bad_ones(data, cause):
    Path("f").write_bytes(data)
    with pytest.raises(ValueError, match=cause):
        design.load("f", phases=4)
