# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes the inputs of commands.sh, checks its outputs, and lends it a Dask scheduler."""
import glob
import json
import struct
import subprocess
import sys
import tarfile
import zipfile
from datetime import datetime
from pathlib import Path

import numpy as np

TYPES = {"f32": "<f4", "f64": "<f8", "s32": "<i4", "s16": "<i2", "s8": "i1", "u32": "<u4",
         "u16": "<u2", "u8": "u1"}
OTHER_NAMES = {"f32": "cfile fc32 complex", "f64": "fc64", "s32": "sc32 ci32 c32",
               "s16": "sc16 ci16 c16 complex32s", "s8": "sc8 ci8 c8 complex16s",
               "u8": "uc8 complex16u", "u16": "complex32u"}
NOON = datetime(2024, 5, 31, 12)


def tone(freq, rate=48e3):
    """A tenth of a second."""
    return np.exp(2j * np.pi * freq * np.arange(round(rate / 10)) / rate) / 2


def scale_and_zero(encoding):
    scale = 1 if encoding[0] == "f" else 2.0 ** (int(encoding[1:]) - 1)
    return scale, scale - 0.5 if encoding[0] == "u" else 0


def encoded(x, encoding):
    scale, zero = scale_and_zero(encoding)
    values = np.ascontiguousarray(x).view(float) * scale + zero
    return (values if encoding[0] == "f" else values.round()).astype(TYPES[encoding]).tobytes()


def wav(x, **chunks):
    chunks = {"fmt ": struct.pack("<HHIIHH", 1, 2, 48000, 192000, 4, 16), **chunks,
              "data": encoded(x, "s16")}
    body = b"".join(name.encode() + struct.pack("<I", len(data)) + data
                    for name, data in chunks.items())
    return b"RIFF" + struct.pack("<I", 4 + len(body)) + b"WAVE" + body


def write_with_meta_sink(x, name, detached):
    import pmt
    from gnuradio import blocks, gr
    since_1970 = round((NOON - datetime(1970, 1, 1)).total_seconds())
    tags = [gr.tag_utils.python_to_tag((0, pmt.intern(key), value, pmt.PMT_F)) for key, value in [
        ("rx_time", pmt.make_tuple(pmt.from_uint64(since_1970), pmt.from_double(0))),
        ("rx_freq", pmt.from_double(145.8e6))]]
    sink = blocks.file_meta_sink(8, name, 48e3, 1, blocks.GR_FILE_FLOAT, True, 1000000,
                                 pmt.make_dict(), detached)
    top = gr.top_block()
    top.connect(blocks.vector_source_c(x, False, 1, tags), sink)
    top.run()
    sink.close()


def make():
    """Each holds a tone 1 kHz above its centre, at 48 kS/s."""
    x = tone(1000)
    auxi = struct.pack("<8H16xI", 2024, 5, 5, 31, 12, 0, 0, 0, 145800000).ljust(164, b"\0")
    meta = {"global": {"core:datatype": "cf32_le", "core:sample_rate": 48000,
                       "core:version": "1.0.0"}, "annotations": [],
            "captures": [{"core:sample_start": 0, "core:frequency": 145.8e6,
                          "core:datetime": "2024-05-31T12:00:00Z"}]}
    files = {
        "in.wav": wav(x), "in.cf32": encoded(x, "f32"), "in.cu8": encoded(x, "u8"),
        "a.sigmf-meta": json.dumps(meta).encode(), "a.sigmf-data": encoded(x, "f32"),
        "two.cf32": encoded((tone(-11500) + tone(9800) + tone(13700)) / 2, "f32"),
        # These tell their centre and time.
        "timed/gqrx_20240531_120000_145800000_48000_fc.raw": encoded(x, "f32"),
        "timed/SDRSharp_20240531_120000Z_145800000Hz_IQ.wav": wav(x),
        "timed/2024-05-31_12-00-00_48000SPS_145800000Hz.cs16": encoded(x, "s16"),
        "timed/20240531T120000Z_145800000_iq.wav": wav(x), "timed/auxi.wav": wav(x, auxi=auxi),
        # These tell their centre.
        "tuned/baseband_145800000Hz_12-00-00_31-05-2024.wav": wav(x),
        "tuned/g001_145.8M_48k.cu8": encoded(x, "u8"),
        "tuned/HackRF-20240531_120000-145_8MHz-48kSps-48kHz.complex16s": encoded(x, "s8")}
    for encoding in TYPES:
        files[f"real/{encoding}.{encoding}"] = encoded(x.real, encoding)
        for name in ["c" + encoding, *OTHER_NAMES.get(encoding, "").split()]:
            files[f"complex/{name}.{name}"] = encoded(x, encoding)
    for name, data in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_bytes(data)

    for packing in ["", "gz", "xz", "bz2"]:
        with tarfile.open(f"timed/tar{packing}.sigmf.{packing}".rstrip("."), "w:" + packing) as tar:
            for name in ["a.sigmf-meta", "a.sigmf-data"]:
                tar.add(name, "a/" + name)
    with zipfile.ZipFile("timed/zip.sigmf.zip", "w") as archive:
        for name in ["a.sigmf-meta", "a.sigmf-data"]:
            archive.write(name, "a/" + name)
    write_with_meta_sink(x, "timed/inline.dat", False)
    write_with_meta_sink(x, "detached.dat", True)


def read(path, rate, is_complex, centre=None, timed=False):
    encoding, data = path.suffix.replace("fc", "f").lstrip(".c"), path.read_bytes()
    if path.suffix == ".sigmf-meta":
        meta = json.loads(data)
        capture, datatype = meta["captures"][0], meta["global"]["core:datatype"]
        assert abs(meta["global"]["core:sample_rate"] - rate) < 1e-3, path
        assert (datatype[0] == "c") == is_complex, path
        assert centre is None or abs(capture["core:frequency"] - float(centre)) < 1e-3, path
        assert not timed or datetime.fromisoformat(capture["core:datetime"][:19]) == NOON, path
        encoding = datatype[1:].split("_")[0].replace("i", "s")
        data = path.with_suffix(".sigmf-data").read_bytes()
    elif encoding not in TYPES:
        data = subprocess.check_output(["sox", "-V1", path, "-t", "f32", "-L", "-"])
        encoding = "f32"
    scale, zero = scale_and_zero(encoding)
    values = (np.frombuffer(data, TYPES[encoding]).astype(float) - zero) / scale
    return values.view(complex) if is_complex else values


def check():
    """Reads lines of: a pattern, how many files match, complex or real, the rate, the tone's
    frequency and amplitude, and perhaps the centre and the word timed."""
    for line in sys.stdin:
        pattern, count, kind, rate, freq, amplitude, *told = line.split()
        expected = 2 * float(amplitude) * tone(float(freq), float(rate))
        expected = expected if kind == "complex" else expected.real
        assert len(glob.glob(pattern)) == int(count), line
        for name in glob.glob(pattern):
            y = read(Path(name), float(rate), kind == "complex", *told)
            middle = slice(len(y) // 3, -len(y) // 3)
            assert len(y) == len(expected) and abs(y - expected)[middle].max() < 0.03, name


def with_scheduler(*command):
    """Runs the command, with the address of a scheduler on this machine as its last word."""
    from distributed import LocalCluster
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, protocol="tcp",
                      host="127.0.0.1", scheduler_port=0, dashboard_address="127.0.0.1:0",
                      scheduler_kwargs={"dashboard": False}, local_directory="dask") as cluster:
        subprocess.run([*command, cluster.scheduler_address], check=True)


{"make": make, "check": check, "with_scheduler": with_scheduler}[sys.argv[1]](*sys.argv[2:])
