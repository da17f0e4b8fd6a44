# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from drawing import Drawing, levels, tones

TAPS = "firdes.low_pass({}, 60e3, 4e3, 1.5e3)"


@pytest.mark.parametrize("fields", [
    dict(taps=TAPS.format(1)), dict(taps=""), dict(taps=TAPS.format(3), osr=2),
    dict(taps=TAPS.format(1), ch_map=[5, 3, 0, 1, 4, 2]),
    dict(taps=TAPS.format(1), ch_map="order"),
    dict(taps=TAPS.format(2), n_filterbanks=2), dict(taps="None", n_filterbanks=2, bw=0.35),
    dict(taps=TAPS.format(1), n_filterbanks=3, outchans="order")])
def test_each_channel_comes_out_on_its_port(fields):
    drawing = Drawing(order=[1, 0, 5, 4, 3, 2])
    x = sum((k + 1) * tones([k / 6 + 0.02], 30000) for k in range(6))
    fields = {**fields, "taps": fields["taps"] or "[]"}
    kind = "pfb_channelizer_hier_ccf" if "n_filterbanks" in fields else "pfb_channelizer_ccf"
    drawing.join(drawing.source(x), drawing.add("it", kind, nchans=6, **fields))
    sinks = [drawing.sink(name=f"sink{k}") for k in range(6)]
    for k, sink in enumerate(sinks):
        drawing.join(("it", k), sink)
    upgraded = drawing.upgrade()
    assert upgraded.kind("it") == "farrow_channelizer", upgraded.report
    before, after = ([levels(y, [0.12 / fields.get("osr", 1)])[0] for y in ports]
                     for ports in upgraded.both(*sinks))
    assert after == pytest.approx(before, rel=0.017) and min(before) > 0.9


@pytest.mark.parametrize("fields", [dict(), dict(ch_map=[5, 1, 3, 0, 2, 4]), dict(twox=True)])
def test_each_port_goes_to_its_channel(fields):
    drawing = Drawing()
    drawing.join(drawing.add("it", "pfb_synthesizer_ccf", numchans=6, connections=3, **fields,
                             taps=TAPS.format(4)), drawing.sink())
    for k in range(3):
        drawing.join(drawing.source((k + 1) * tones([0.12], 5000), f"source{k}"), ("it", k))
    upgraded = drawing.upgrade()
    assert upgraded.kind("it") == "farrow_synthesizer", upgraded.report
    before, after = (levels(y, np.arange(12) / 12 + 0.02) for y in upgraded.both())
    assert after == pytest.approx(before, abs=0.017 * before.max()) and before.max() > 1


def test_banks_that_put_a_signal_together_again_stay():
    drawing = Drawing()
    drawing.add("apart", "pfb_channelizer_ccf", nchans=2, taps=TAPS.format(1))
    drawing.add("together", "pfb_synthesizer_ccf", taps=TAPS.format(1))
    drawing.join(("apart", 0), ("together", 0)).join(("apart", 1), ("together", 1))
    assert drawing.upgrade().report.count("takes these very taps") == 2
