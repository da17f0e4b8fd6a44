# SPDX-License-Identifier: GPL-3.0-or-later
"""Each recipe of docs/migrating.md, as it is written there, on its signal."""
import importlib
import re
import subprocess
import time
from pathlib import Path

import modem
import numpy as np
import pmt
import pytest
from flowgraph import Output, source_of, wait_until
from gnuradio import analog, blocks, digital, farrow, fec, gr
from gnuradio.filter import firdes
from manual import ROOT
from packets import gaussian_pulse, rectangular_pulse
from scipy import integrate, signal
from waveforms import Link

GUIDE = (ROOT / "docs/migrating.md").read_text()
STOCK = {"Quadrature Demod": lambda: analog.quadrature_demod_cf(1),
         "Complex to Real": blocks.complex_to_real}


def received(name, x, sps=None):
    (row,) = re.findall(rf"^\| {name}[^|]*\| (`.*) \|$", GUIDE, re.MULTILINE)
    chain = [eval(code, {**vars(farrow), "sps": sps}) if code else STOCK[words]()
             for code, words in re.findall(r"`(.*?)`|([A-Z][\w ]+)", row)]
    top = gr.top_block()
    top.connect(source_of(x), *chain)
    output = Output(top, chain[-1])
    top.run()
    return output.data


def holds(got, sent):
    return np.asarray(sent, np.int8).tobytes() in np.asarray(got, np.int8).tobytes()


def over_fm(frequency, sps, snr_db=24):
    """Mistuned by a twentieth of the symbol rate."""
    radio = modem.with_noise(np.exp(2j * np.pi * np.cumsum(frequency + 0.05) / sps), sps, snr_db)
    radio = np.convolve(radio, signal.firwin(8 * sps + 1, 1.2, fs=sps), "same")
    return np.angle(radio[1:] * radio[:-1].conj())


@pytest.mark.parametrize("name, link", [
    ("BPSK", Link("bpsk", 0.35, 5, 8, carrier=0.2, count=3000)),
    ("QPSK", Link("qpsk", 0.35, 2.3, 8, carrier=-0.2, count=3000)),
    ("LRPT", Link("oqpsk", 0.5, 140 / 72, 8, carrier=0.1, count=3000)),
    ("GMSK, received", Link("gmsk", None, 4, 8, carrier=0.08, count=3000))])
def test_on_a_carrier(name, link):
    y, sent = received(name, link.samples(), link.sps), link.parts[0][0][:-1]
    y = y / link.spin(np.arange(len(y)))
    assert any(holds((y * 1j**turn).real > 0, sent.real > 0) for turn in range(4))


@pytest.mark.parametrize("name, shape", [("FSK", {"pulse": rectangular_pulse, "rolloff": 5}),
                                         ("GFSK", {"pulse": gaussian_pulse, "rolloff": 0.5})])
def test_two_levels_from_a_discriminator(name, shape):
    sent = modem.symbols("BPSK", 3000).real
    y = received(name, over_fm(modem.signal(sent, 5.001, 2, **shape) / 4, 5), 5)
    assert holds(y > 0, sent[2:-2] > 0)


def c4fm_pulse(t, _):
    f = np.linspace(0, 0.6, 121)
    response = np.where(f < 0.4, 1, 0.5 + 0.5 * np.cos(np.pi * (f - 0.4) / 0.2)) / np.sinc(f)
    return 2 * integrate.trapezoid(np.cos(2 * np.pi * np.outer(t, f)) * response, f)


@pytest.mark.parametrize("name, pulse", [("P25", c4fm_pulse), ("DMR", modem.root_raised_cosine)])
def test_four_levels_from_a_discriminator(name, pulse):
    sent = np.random.default_rng(0).choice([-3.0, -1, 1, 3], 1500)
    y = received(name, over_fm(modem.signal(sent, 10.001, 3, pulse=pulse, rolloff=0.2) / 8, 10), 10)
    assert holds(np.digitize(5**0.5 * y, [-2, 0, 2]), (sent[4:-4] + 3) / 2)


def test_ook():
    sent = modem.symbols("BPSK", 120).real > 0
    keyed = np.pad(sent[(np.arange(4900) / 41.2).astype(int)], 9000) + 0j
    assert holds(received("OOK", np.abs(modem.with_noise(keyed, 40, 26)), 40) > 0, sent[1:118])


def test_afsk():
    bits = modem.symbols("BPSK", 3000).real
    tones = np.where(bits[(np.arange(119_000) / 40.02).astype(int)] > 0, 2200, 1200)
    audio = modem.with_noise(np.sqrt(2) * np.cos(2 * np.pi * np.cumsum(tones) / 48000), 40, 16)
    assert holds(received("AFSK", audio) > 0, bits[3:2900] > 0)


def test_rds():
    bits, t = modem.symbols("BPSK", 1000).real, np.arange(210_000) / 250e3 * (1 + 5e-5)
    halves = modem.signal_at(np.c_[bits, -bits].ravel(), 2375 * t - 0.3, 1, reach=4)
    audio = signal.lfilter(*signal.cheby1(12, 1, 50e3, fs=250e3),
                           np.random.default_rng(1).standard_normal(len(t)))
    multiplex = 0.03 * halves * np.cos(2 * np.pi * 57e3 * t + 1) + 0.1 * audio + 0.1 * np.cos(
        2 * np.pi * 19e3 * t)
    y = received("RDS", multiplex)
    assert holds(y[1:] * y[:-1] > 0, (bits[1:] * bits[:-1] > 0)[5:980])


@pytest.mark.slow
def test_gnu_radios_packet_rx_needs_a_lower_mark_delay(tmp_path, monkeypatch):
    examples = Path(gr.prefix(), "share/gnuradio/examples/digital/packet")
    if not examples.exists():
        pytest.skip("GNU Radio's examples are not installed")
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.syspath_prepend(tmp_path)
    subprocess.run(["grcc", "-o", tmp_path, examples / "packet_tx.grc", examples / "packet_rx.grc"],
                   check=True, capture_output=True)
    monkeypatch.setattr(digital, "pfb_clock_sync_ccf",
                        lambda sps, *_: farrow.symbol_sync_cc(sps, rolloff=0.22))

    def decoded(mark_delay):
        def bpsk():
            return digital.constellation_calcdist(*digital.psk_2(), 2, 1).base()

        form = digital.header_format_counter(digital.packet_utils.default_access_code, 3, 1)
        sender = importlib.import_module("packet_tx").packet_tx(
            bpsk(), fec.repetition_encoder_make(8000, 3), form, bpsk(),
            fec.dummy_encoder_make(8000), firdes.root_raised_cosine(32, 32, 1, 0.22, 320), 2)
        receiver = importlib.import_module("packet_rx").packet_rx(
            0.22, bpsk(), fec.repetition_decoder.make(form.header_nbits(), 3, 0.5), form, bpsk(),
            fec.dummy_decoder.make(8000), firdes.root_raised_cosine(32, 64, 1, 0.22, 704), 2)
        receiver.set_mark_delay(mark_delay)
        top, store, others = gr.top_block(), blocks.message_debug(), []
        packet = pmt.cons(pmt.make_dict(), pmt.init_u8vector(60, list(range(60))))
        top.msg_connect(blocks.message_strobe(packet, 10), "strobe", sender, "in")
        top.msg_connect(receiver, "pkt out", store, "store")
        top.connect(sender, receiver)
        for block, first in (sender, 1), (receiver, 0):
            for port in range(first, block.output_signature().max_streams()):
                others.append(blocks.null_sink(8))
                top.connect((block, port), others[-1])
        top.start()
        wait_until(lambda: others[0].nitems_read(0) > 60_000, lambda: others[0].nitems_read(0))
        time.sleep(0.3)
        top.stop()
        top.wait()
        return store.num_messages()

    old, new = map(int, re.search(r"lower it from (\d+) to (\d+)", GUIDE).groups())
    assert decoded(new) >= 10 and decoded(old) == 0
