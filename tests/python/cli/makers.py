# SPDX-License-Identifier: GPL-3.0-or-later
"""Files as recording programs write them."""
import io
import json
import struct
import tarfile
import zipfile
import zlib
from types import SimpleNamespace

import numpy as np
import pmt
from gnuradio import blocks, gr

TONE = 0.5 * np.exp(2j * np.pi * np.arange(4096) / 48)


def encoded(x, encoding, zero=-0.5):
    values, bits = np.asarray(x, complex).view(float), int(encoding[1:])
    if encoding[0] != "f":
        values = np.rint(values * 2.0**(bits - 1) + (2.0**(bits - 1) + zero) * (encoding[0] == "u"))
    return values.astype(f"<{encoding[0].replace('s', 'i')}{bits // 8}").tobytes()


SAMPLES = encoded(TONE, "s16")


def chunk(name, body, size=None):
    return name + struct.pack("<I", len(body) if size is None
                              else size) + body + bytes(len(body) % 2)


def fmt(rate=48000, bits=16, channels=2, mask=None):
    width = channels * bits // 8
    body = struct.pack("<HHIIHH", 1 if mask is None else 0xFFFE, channels, rate, rate * width,
                       width,
                       bits)
    if mask is not None:
        body += struct.pack("<HHIH", 22, bits, mask,
                            1) + bytes.fromhex("000000001000800000aa00389b71")
    return chunk(b"fmt ", body)


def riff(*chunks, size=None):
    return chunk(b"RIFF", b"WAVE" + b"".join(chunks), size)


def wav(before=b"", after=b"", size=None):
    return riff(fmt(), before, chunk(b"data", SAMPLES, size), after)


def rf64(size):
    return (b"RF64\xff\xff\xff\xffWAVE" + chunk(b"ds64", struct.pack("<QQQI", 0, size, 0, 0))
            + fmt()
            + chunk(b"data", SAMPLES, 2**32 - 1))


def kiwi():
    parts = []
    for first in range(0, len(TONE), 512):
        stamp = divmod(round(first / 12001.135 * 1e9), 10**9)
        parts += [chunk(b"kiwi", struct.pack("<BBII", 0, 0, *stamp)),
                  chunk(b"data", SAMPLES[4 * first:4 * first + 2048])]
    return riff(fmt(12001), *parts)


AUXI = chunk(b"auxi", struct.pack("<8H16xI", 2020, 1, 3, 1, 12, 0, 0, 250, 7_100_000) + bytes(128))


def console_xml(attributes, encoding="utf-16-le"):
    return chunk(b"auxi", ('<?xml version="1.0"?><SDR-XML-Root Description="Saved recording data">'
                           f"<Definition {attributes}/></SDR-XML-Root>").encode(encoding))


def sdriq(rate=48000, center=7_100_000, stamp=1_577_880_000_250, bits=16):
    head = struct.pack("<IQQII", rate, center, stamp, bits, 0)
    values = np.rint(TONE.view(float) * 2**(bits - 1)).astype("<i2" if bits == 16 else "<i4")
    return head + struct.pack("<I", zlib.crc32(head)) + values.tobytes()


def ape(with_header):
    item = struct.pack("<II", 4, 0) + b"Title\0tone"
    ends = b"APETAGEX" + struct.pack("<IIII8x", 2000, len(item) + 32, 1, 0)
    return ends * with_header + item + ends


def sigmf_meta(captures=None, annotations=(), **fields):
    def core(fields):
        return {"core:" + name: value for name, value in fields.items()}

    return json.dumps({
        "global": core({"datatype": "ci16_le", "sample_rate": 48000, "version": "1.0.0", **fields}),
        "captures": list(map(core, captures or [{"sample_start": 0, "frequency": 145_800_000}])),
        "annotations": list(map(core, annotations))}).encode()


def archive(packing="", members=None):
    members = members or {"a/a.sigmf-data": SAMPLES, "a/._a.sigmf-meta": b"macOS",
                          "a/a.sigmf-meta": sigmf_meta()}
    file = io.BytesIO()
    if packing.endswith("zip"):
        # With no way back, each member's sizes follow it.
        to = SimpleNamespace(write=file.write, flush=int) if "streamed" in packing else file
        with zipfile.ZipFile(to, "w", zipfile.ZIP_DEFLATED * ("stored" not in packing)) as packed:
            for name, body in members.items():
                packed.writestr(name, body)
    else:
        with tarfile.open(fileobj=file, mode="w:" + packing, format=tarfile.PAX_FORMAT) as packed:
            for name, body in members.items():
                member = tarfile.TarInfo(name)
                member.size = len(body)
                packed.addfile(member, io.BytesIO(body))
    return file.getvalue()


def meta_sink(name, segment=1100, detached=False, tags=()):
    """By GNU Radio's own block."""
    top = gr.top_block()
    sink = blocks.file_meta_sink(8, name, 48000, 1, blocks.GR_FILE_FLOAT, True, segment,
                                 pmt.make_dict(), detached)
    top.connect(blocks.vector_source_c(TONE, False, 1, tags), sink)
    top.run()
    sink.close()
