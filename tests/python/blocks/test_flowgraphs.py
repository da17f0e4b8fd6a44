# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks with several ports, at extreme ratios, and among GNU Radio's own."""
import numpy as np
import pmt
import pytest
from flowgraph import Output, Tag, run, source_of, wait_until
from gnuradio import blocks, digital, farrow, gr, pdu
from reference import assert_close, noise, output_times, whole


@pytest.mark.parametrize("call", [1, None])
@pytest.mark.parametrize("ratio", [0.03, 1.7])
def test_streams_share_one_time_base(ratio, call):
    x = noise(3 * 5000).reshape(3, -1)
    shift = Tag(1000, "farrow_cmd", {"shift_time": 0.4})
    faster = Tag(3000, "farrow_cmd", {"output_rate": ratio * 1.5})
    tags = [[Tag(500, "a", 0), shift], [Tag(300, "b", 1), shift, faster], [shift]]
    top, block = gr.top_block(), farrow.resampler_cc(1, ratio, streams=3, sample_rate=1e3)
    if call:
        block.set_max_noutput_items(call)
    for port in range(3):  # the shortest stream ends them all
        top.connect(source_of(np.tile(x[port], port + 1), tags[port]), (block, port))
    outputs = [Output(top, block, port) for port in range(3)]
    top.run()

    kernel = farrow.kernel.resampler_cc(1, ratio, streams=3)
    parts = [kernel.process(x[:, :1000])]
    kernel.shift_time(0.4)
    parts.append(kernel.process(x[:, 1000:3000]))
    kernel.set_output_rate(ratio * 1.5)
    assert_close([o.data for o in outputs], np.hstack([*parts, whole(kernel, x[:, 3000:])]))
    assert [[t.key for t in o.tags()] for o in outputs] == [
        ["a", "rx_rate"], ["b", "rx_rate"], ["rx_rate"]]


@pytest.mark.parametrize("call", [1, None])
@pytest.mark.parametrize("name, ratio", [("resampler_cc", 1.3), ("decimator_cc", 0.07)])
def test_the_ratio_port(name, ratio, call):
    x = noise(12000)
    ratios = (ratio * (1 + 0.09 * np.sin(np.arange(12000) / 300))).astype(np.float32)
    marks = np.arange(5, 12000, 97)
    top, block = gr.top_block(), getattr(farrow, name)(1, ratio, rate_range=0.1, ratio_port=True)
    if call:
        block.set_max_noutput_items(call)
    top.connect(source_of(x, [Tag(n, "mark", 0) for n in marks]), (block, 0))
    block.set_output_rate(ratio * 1.01)  # which the port overrules, so no rx_rate may claim it
    top.connect(source_of(ratios), (block, 1))
    output = Output(top, block)
    top.run()
    kernel = getattr(farrow.kernel, name)(1, ratio, rate_range=0.1, ratio_port=True)
    assert_close(output.data, np.concatenate([kernel.process(x, ratios), kernel.flush()]))
    times = output_times(ratios)
    assert [t.offset for t in output.tags()] == [np.abs(times - n).argmin() for n in marks]


@pytest.mark.parametrize("rates, count, outputs", [((1e6, 1), 25_000_001, 26), ((1, 1e6), 3, 3e6)])
def test_the_extreme_ratios_finish(rates, count, outputs):
    top, block = gr.top_block(), farrow.resampler_ff(*rates)
    top.connect(blocks.null_source(4), blocks.head(4, count), block, blocks.null_sink(4))
    top.run()
    assert (block.nitems_read(0), block.nitems_written(0)) == (count, outputs)


def test_the_block_equals_resample():
    x = noise(9000, kind="ff")
    assert_close(run(farrow.resampler_ff(48000, 44100), x).data, farrow.resample(x, 48000, 44100))


def test_a_message_strobe_drives_it():
    top, block = gr.top_block(), farrow.resampler_ff(1, 2)
    strobe = blocks.message_strobe(pmt.cons(pmt.intern("output_rate"), pmt.from_long(3)), 5)
    top.connect(blocks.null_source(4), block, blocks.null_sink(4))
    top.msg_connect(strobe, "strobe", block, "cmd")
    top.start()
    try:
        wait_until(lambda: block.output_rate() == 3)
    finally:
        top.stop()
        top.wait()


def test_a_transmit_chain_delivers_its_last_packet():
    packets = [np.random.default_rng(n).integers(0, 4, n) for n in (100, 7, 2500)]
    points = np.array([1, 1j, -1, -1j])
    top = gr.top_block()
    source = pdu.pdu_to_tagged_stream(gr.types.byte_t, "packet_len")
    block = farrow.resampler_cc(1, 3.7, length_tag_key="packet_len")
    sink, store = pdu.tagged_stream_to_pdu(gr.types.complex_t, "packet_len"), blocks.message_debug()
    block.set_min_output_buffer(1 << 15)  # the stock sink needs a whole packet at once
    top.connect(source, digital.chunks_to_symbols_bc(points), block, sink)
    top.msg_connect(sink, "pdus", store, "store")
    top.start()
    try:
        for packet in packets:
            message = pmt.cons(pmt.make_dict(), pmt.init_u8vector(len(packet), packet.tolist()))
            source.to_basic_block()._post(pmt.intern("pdus"), message)
        wait_until(lambda: store.num_messages() == 3)
    finally:
        top.stop()
        top.wait()
    for i, packet in enumerate(packets):
        assert_close(pmt.c32vector_elements(pmt.cdr(store.get_message(i))),
                     farrow.resample(points[packet], 1, 3.7))
