# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from drawing import LOWPASS, Drawing, compiled, one_block, tones, top_block


@pytest.mark.parametrize("kind, fields, stays", [
    ("snippet", dict(section="main_after_init", code="self.it.set_taps([1])"), True),
    ("snippet", dict(section="main_after_init", code="getattr(self, 'it').taps()"), True),
    ("variable_function_probe", dict(block_id="it", function_name="taps"), True),
    ("snippet", dict(section="main_after_init", code="print(self.item, 'it')"), False),
    ("snippet", dict(state="disabled", code="self.it.taps()"), False)])
def test_a_block_that_code_calls_stays(kind, fields, stays):
    drawing = one_block("low_pass_filter", [0j], **LOWPASS)
    drawing.add("caller", kind, **fields)
    assert ("stays, since caller calls it" in drawing.upgrade().report) == stays


def test_a_message_port_stays_connected():
    drawing = one_block("freq_xlating_fir_filter_xxx", [0j], samp_rate=8,
                        taps="firdes.low_pass(1, 8, 1, 1)")
    drawing.join((drawing.add("strobe", "blocks_message_strobe"), "strobe"), ("it", "freq"))
    upgraded = drawing.upgrade()
    assert upgraded.kind("it") == "farrow_bandpass" and compiled(upgraded.new)
    assert ["strobe", "strobe", "it", "freq"] in upgraded.data["connections"]


def test_a_block_stays_if_ours_lacks_a_port_that_is_in_use():
    drawing = one_block("mmse_resampler_xx", [0j], phase_shift=0, resamp_ratio=1.1)
    drawing.join(drawing.source([1.0], "wobble"), ("it", 1))
    assert "wobble steers it through its port 1" in drawing.upgrade().report


@pytest.mark.parametrize("length, factor, rescaler_first", [(50, 4, False), (50, 4, True),
                                                            (25, 8, False)])
def test_packets_come_out_whole(length, factor, rescaler_first):
    drawing = Drawing()
    symbols = np.random.default_rng(2).choice([-1, 1], 150) + 0j
    tags = ("[gr.tag_utils.python_to_tag((n, pmt.intern('len'), pmt.from_long(%d))) "
            "for n in (0, 50, 100)]" % length)
    drawing.add("module", "import", imports="import pmt")
    middle = [drawing.add("it", "interp_fir_filter_xxx", type="ccf", interp=4,
                          taps="firdes.root_raised_cosine(4, 4, 1, 0.35, 45)"),
              drawing.add("lengths", "blocks_tagged_stream_multiply_length", c=factor,
                          lengthtagname="len")][::-1 if rescaler_first else 1]
    drawing.join(drawing.add("source", "blocks_vector_source_x", vector=symbols.tolist(), tags=tags,
                             repeat=False), *middle, drawing.sink())
    top = top_block(drawing.upgrade().new)
    top.run()
    tags, y = top.sink.tags(), np.array(top.sink.data())
    assert len(tags) == 3 and [tag.offset + int(str(tag.value)) for tag in tags] == [
        tags[1].offset, tags[2].offset, len(y)]
    for tag, sent in zip(tags, symbols.reshape(3, 50)):
        ringing = (int(str(tag.value)) - 200) // 2
        assert ringing > 20
        assert np.array_equal(np.sign(y[tag.offset + ringing:][:200:4].real), sent.real)


def test_a_filter_before_a_reader_of_packets_is_told_of_them():
    drawing = Drawing()
    drawing.join(drawing.source([0j]), drawing.add("it", "low_pass_filter", **LOWPASS),
                 drawing.add("gain", "blocks_multiply_const_vxx"),
                 drawing.add("pdus", "pdu_tagged_stream_to_pdu", type="complex", tag="len"))
    assert drawing.upgrade().fields("it")["length_tag_key"] == "len"


@pytest.mark.parametrize("gate", [True, False])
def test_a_gating_squelch_strands_nothing(gate):
    drawing = Drawing()
    drawing.join(drawing.source([0j]),
                 drawing.add("squelch", "analog_pwr_squelch_xx", threshold=-30, gate=gate),
                 drawing.add("it", "low_pass_filter", **LOWPASS), drawing.sink())
    assert (float(drawing.upgrade().fields("it")["pause_time"]) > 0) == gate


def test_a_module_that_only_the_old_block_imported_is_still_there():
    upgraded = one_block("low_pass_filter", tones([0.01], 500), **LOWPASS,
                         variables={"other": "len(filter.firdes.low_pass(1, 9, 1, 1))"}).upgrade()
    assert top_block(upgraded.new).other == top_block(upgraded.old).other


def test_a_cpp_flowgraph_gets_no_python_in_its_fields():
    drawing = one_block("low_pass_filter", [0j], **{**LOWPASS, "samp_rate": "rate"}, decim=5,
                        variables={"rate": 48000})
    drawing.blocks[-1].update(id="blocks_null_sink")
    drawing.options["output_language"] = "cpp"
    assert float(drawing.upgrade().fields("it")["output_rate"]) == pytest.approx(48000 / 5)


def test_a_filter_among_lengths_that_are_for_a_later_rate_stays():
    drawing = Drawing()
    drawing.join(drawing.add("lengths", "blocks_tagged_stream_multiply_length", c=4,
                             lengthtagname="len"), drawing.add("it", "low_pass_filter", **LOWPASS),
                 drawing.add("up", "interp_fir_filter_xxx", interp=4, taps=[1] * 4),
                 drawing.add("mux", "blocks_tagged_stream_mux", ninputs=1, lengthtagname="len"))
    assert "Low Pass Filter stays, since mux counts on the lengths" in drawing.upgrade().report


def test_a_burst_from_the_network_is_not_stranded():
    drawing = Drawing()  # it is never run
    drawing.join(drawing.add("network", "zeromq_pull_source"),
                 drawing.add("it", "digital_symbol_sync_xx", sps=4))
    assert float(drawing.upgrade().fields("it")["pause_time"]) > 0


@pytest.mark.parametrize("others", [
    {"eb": ("qtgui_msgdigitalnumbercontrol", dict(value=0.3))},
    {"eb": ("variable", dict(value=0.3)), "server": ("xmlrpc_server", {})},
    {"eb": ("variable", dict(value=0.3)), "code": ("snippet", dict(code="self.set_eb(1)"))},
    {"eb": ("variable", dict(value=0.3)), "port": ("blocks_msgpair_to_var", dict(target="eb"))}])
def test_every_way_to_set_a_variable_counts_as_steering(others):
    drawing = one_block("fir_filter_xxx", [0j], taps="firdes.root_raised_cosine(1, 4, 1, eb, 45)")
    for name, (kind, fields) in others.items():
        drawing.add(name, kind, **fields)
    assert "eb steers its pulse" in drawing.upgrade().report


def test_a_wire_from_a_port_that_is_not_there_is_no_crash():
    drawing = one_block("low_pass_filter", [0j], **LOWPASS).join(("it", 3), "sink")
    assert "sink reads its port 3" in drawing.upgrade().report
