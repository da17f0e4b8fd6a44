# SPDX-License-Identifier: GPL-3.0-or-later
"""Our blocks among others: paths that meet again, ports that come and go, and stock tags."""
import os
import re
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pmt
import pytest
from flowgraph import Live, Output, Tag, finishes, run, source_of, uhd_time, wait_until
from gnuradio import blocks, farrow, filter, gr
from reference import assert_close, noise, whole

SLOW_TO_DESIGN = farrow.filter_spec(0.48, 0.5, 125, 0.003)


def python(script, **environment):
    return subprocess.run([sys.executable, "-c", script], env={**os.environ, **environment},
                          capture_output=True, text=True)


@pytest.mark.parametrize("branch", [
    lambda: [farrow.resampler_cc(2.4e6, 2400), farrow.resampler_cc(2400, 2.4e6)],
    lambda: [farrow.delay_cc(-9000, 9000)],
    lambda: [farrow.channelizer_cc(1024, 1, 2, [0]), farrow.synthesizer_cc(2, 1, 1024, [0])],
    lambda: [blocks.copy(8), *(farrow.delay_cc(-30_000, 30_000) for _ in range(4))]])
def test_a_signal_minus_its_own_lowpass(branch, capfd):
    x = noise(300_000)
    alone = source_of(x)
    top, expected = gr.top_block(), blocks.vector_sink_c()
    top.connect(alone, *branch(), expected)
    top.run()

    top, source, minus = gr.top_block(), source_of(x), blocks.sub_cc()
    other = filter.fir_filter_ccf(1, [0, 1])  # a reader of the same buffer, with a history
    top.connect(source, *branch(), (minus, 1))
    top.connect(source, (minus, 0))
    top.connect(source, other)
    difference, delayed = Output(top, minus), Output(top, other)
    assert finishes(top, difference.sink)
    assert_close(difference.data, x - np.array(expected.data())[:len(x)])
    assert_close(delayed.data, np.append(0, x[:-1]))
    assert capfd.readouterr() == ("", "")


def test_paths_that_cannot_be_given_room_are_named(capfd):
    top, source, minus = gr.top_block(), blocks.null_source(8), blocks.sub_cc()
    narrow = [farrow.resampler_cc(1e4, 1), farrow.resampler_cc(1e4, 1),
              farrow.resampler_cc(1, 1e4), farrow.resampler_cc(1, 1e4)]
    top.connect(source, *narrow, minus, blocks.null_sink(8))
    top.connect(source, (minus, 1))
    top.start()
    top.stop()
    top.wait()
    printed = "".join(capfd.readouterr())
    assert f"paths from {source.alias()} meet" in printed and "set_min_output_buffer" in printed


def test_a_new_rate_that_outgrows_the_buffers_is_named(log):
    top, source, minus = gr.top_block(), blocks.null_source(8), blocks.sub_cc()
    down, sink = farrow.resampler_cc(1e6, 1e5), blocks.null_sink(8)
    top.connect(source, down, farrow.resampler_cc(1e5, 1e6), minus, sink)
    top.connect(source, (minus, 1))
    top.start()
    wait_until(lambda: sink.nitems_read(0) > 0)
    down.set_output_rate(10)
    warnings = []
    wait_until(lambda: warnings.extend(log()) or warnings)
    top.stop()
    top.wait()
    assert "may hang" in warnings[0] and "lock()" in warnings[0]


@pytest.mark.parametrize("make, command", [
    (lambda: farrow.tunable_filter_cc(48e3, "lowpass", 3e3, 500), {"transition": 1}),
    (lambda: farrow.resampler_cc(48e3, 48e3), {"passband": 3e3, "stopband": 3001}),
    (lambda: farrow.tuner_bank_cc(48e3, [(0, 48e3, 6e3)]), {"transition": [1]})])
def test_a_filter_that_would_outgrow_the_buffers_is_refused(log, make, command):
    top, source, minus = gr.top_block(), blocks.null_source(8), blocks.sub_cc()
    block, sink = make(), blocks.null_sink(8)
    top.connect(source, block, minus, sink)
    top.connect(source, (minus, 1))
    top.start()
    wait_until(lambda: sink.nitems_read(0) > 0)
    assert not farrow.apply_controls(block, command)
    so_far = sink.nitems_read(0)
    wait_until(lambda: sink.nitems_read(0) > so_far + 1e6)
    top.stop()
    top.wait()
    assert "would hang where its paths meet again" in log()[0]
    assert farrow.apply_controls(block, command)


@pytest.mark.parametrize("transition", [12, 8, 6])
def test_paths_may_meet_in_a_block_that_takes_many_samples_at_once(transition):
    top, source, minus = gr.top_block(), blocks.null_source(8), blocks.sub_cc()
    minus.set_output_multiple(32768)
    top.connect(source, farrow.tunable_filter_cc(1e5, "lowpass", 9e3, transition), minus,
                blocks.head(8, 500_000), sink := blocks.null_sink(8))
    top.connect(source, (minus, 1))
    assert finishes(top, sink)


PORTS_COME_AND_GO = """
import time
import numpy as np
from gnuradio import blocks, farrow, gr
import pmt
tags = [gr.python_to_tag((n, pmt.intern("mark"), pmt.PMT_T, pmt.PMT_F)) for n in range(0, 4000, 10)]
delay, sync, sink = farrow.delay_cc(1, 5), farrow.symbol_sync_cc(4), blocks.null_sink(8)
top = gr.top_block()
top.connect(blocks.vector_source_c(np.ones(4000), True, 1, tags), delay, sync, sink)
edges = [((sync, 1), blocks.null_sink(4)), (blocks.null_source(4), (delay, 1))]
top.connect(*edges[0])
top.start()
for change, edge in [(top.disconnect, 0), (top.connect, 1), (top.connect, 0), (top.disconnect, 1),
                     (top.disconnect, 0)]:
    while sink.nitems_read(0) < 10000:
        time.sleep(0.01)
    %s
    change(*edges[edge])
    %s
while sink.nitems_read(0) < 10000:
    time.sleep(0.01)
top.stop()
top.wait()
"""


@pytest.mark.parametrize("halt, resume", [("top.stop(); top.wait()", "top.start()"),
                                          ("top.lock()", "top.unlock()")])
def test_optional_ports_come_and_go(halt, resume):
    result = python(PORTS_COME_AND_GO % (halt, resume))
    assert result.returncode == 0, result.stderr


SITS_OUT = """
import time
from gnuradio import blocks, farrow, gr
top, source, control, sink = (gr.top_block(), blocks.null_source(8), blocks.null_source(4),
                              blocks.null_sink(8))
delay = farrow.delay_cc(1, 5)
def flow():
    while sink.nitems_read(0) < 10000:
        time.sleep(0.01)
top.connect(source, delay, sink)
top.connect(control, (delay, 1))
top.start(); flow()
%s
top.disconnect_all(); top.connect(source, sink)
%s
flow(); top.lock()
top.disconnect(source, sink); top.connect(source, delay, sink)
top.unlock(); flow()
top.stop(); top.wait()
"""


@pytest.mark.parametrize("halt, resume", [("top.stop(); top.wait()", "top.start()"),
                                          ("top.lock()", "top.unlock()")])
def test_a_block_that_sat_a_graph_out_returns_without_its_optional_port(halt, resume):
    result = python(SITS_OUT % (halt, resume))
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("halt, resume", [(lambda top: (top.stop(), top.wait()), "start"),
                                          (lambda top: top.lock(), "unlock")])
@pytest.mark.parametrize("branch", [
    lambda: [farrow.resampler_cc(1e6, 1e4), farrow.resampler_cc(1e4, 1e6)],
    lambda: [farrow.delay_cc(0, 10)], lambda: [farrow.tuner_bank_cc(1e6, [(0, 1e6, 1e5, 1e5)])],
    lambda: [farrow.channelizer_cc(1e6, 1e4, 2e4, [0]), farrow.synthesizer_cc(2e4, 1e4, 1e6, [0])]])
def test_paths_that_meet_again_line_up_after_a_restart(branch, halt, resume):
    top, compare = gr.top_block(), blocks.multiply_conjugate_cc()
    source = source_of(np.exp(2j * np.pi * np.arange(100_000) / 100_000), repeat=True)
    pace = blocks.throttle(8, 1e6)
    top.connect(source, *branch(), compare, pace)
    top.connect(source, (compare, 1))
    sink = Output(top, pace)
    top.start()
    wait_until(lambda: pace.nitems_read(0) > 30_000)
    halt(top)
    getattr(top, resume)()
    wait_until(lambda: pace.nitems_read(0) > 100_000)
    top.stop()
    top.wait()
    assert abs(np.angle(sink.data[-20_000:].mean())) / (2 * np.pi) * 100_000 < 0.1


MANY_PORTS = """
from gnuradio import blocks, farrow, gr
top, sink = gr.top_block(), blocks.null_sink(8)
bank = farrow.tuner_bank_cc(20e6, [(i * 1e3, 24e3) for i in range(2100)])
top.connect(blocks.null_source(8), blocks.head(8, 10_000), bank)
for i in range(2100):
    top.connect((bank, i), (sink, i))
top.run()
"""


@pytest.mark.slow
def test_running_out_of_system_v_segments_is_explained_and_the_remedy_works(tmp_path):
    # A namespace has segments of its own, so that other programs keep theirs.
    alone = ["unshare", "--ipc", "--map-root-user"]
    if not shutil.which("unshare") or subprocess.run([*alone, "true"]).returncode != 0:
        pytest.skip("this machine gives no IPC namespace")

    def printed_by(*command):
        result = subprocess.run([*alone, *command], text=True, stdout=subprocess.PIPE,
                                stderr=subprocess.STDOUT, env={**os.environ, "HOME": str(tmp_path)})
        return result.returncode, result.stdout

    status, printed = printed_by(sys.executable, "-c", MANY_PORTS)
    assert status != 0 and "System V segments" in printed and "kernel.shmmni" in printed
    factory, file = re.search(r"write (\S+) into the file (\S+),", printed).groups()
    Path(printed_by("gnuradio-config-info", "--userprefsdir")[1].strip(), file).write_text(factory)
    assert printed_by(sys.executable, "-c", MANY_PORTS) == (0, "")


@pytest.mark.parametrize("call", [
    "kernel.process(x)", "farrow.resample(x, 1, 1.3)", "farrow.interpolate(x, np.arange(1e5))",
    "farrow.resampler_cc(1, np.random.rand() + 0.1)",
    "farrow.design.minimax(30, 5, farrow.design.bands(farrow.filter_spec(0.45)))"])
def test_python_exits_while_a_daemon_thread_works(call):
    result = python(f"""
import threading, time
import numpy as np
from gnuradio import farrow
x, kernel = np.zeros(100_000, np.complex64), farrow.kernel.resampler_cc(1, 1.3)
class Lingers:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)
def work():
    while True:
        {call}
threading.Thread(target=work, daemon=True).start()
time.sleep(0.2)
np.lingers = Lingers()
""")
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize("home", ["/dev/null/nowhere", "/proc"])
def test_a_home_that_cannot_be_written(home):
    result = python("from gnuradio import farrow\n"
                    "for bins in (8, 8, 12.5):\n"
                    "    bank = farrow.kernel.channelizer_cc(bins, 1, 1, [0, 1],\n"
                    "                                        farrow.design.lagrange(3))\n"
                    "    print(round(abs(bank.process([1] * 999)[0, 9]), 2))",
                    HOME=home, XDG_CACHE_HOME="")
    assert result.stdout.split() == ["1.0"] * 3, result.stderr


def test_fft_plans_are_kept_for_the_next_run(tmp_path):
    python("from gnuradio import farrow; farrow.channelizer_cc(48, 1, 1, [0])",
           XDG_CACHE_HOME=str(tmp_path))
    assert [path.name for path in tmp_path.glob("*/*")] == ["fftw_wisdom"]


def test_timing_ffts_can_be_skipped(tmp_path):
    result = python("from gnuradio import farrow\n"
                    "bank = farrow.kernel.channelizer_cc(12, 1, 1, range(-6, 6))\n"
                    "print(abs(bank.process([1] * 1200)[6, 40]))",
                    XDG_CACHE_HOME=str(tmp_path), FARROW_FFT_PLANNING="estimate")
    assert float(result.stdout) == pytest.approx(1, abs=0.006) and not list(tmp_path.iterdir())


def flowing(block, tags=()):
    top, sink = gr.top_block(), blocks.null_sink(8)
    throttle = blocks.throttle(8, 2e5)
    throttle.set_max_noutput_items(1000)  # many pieces in the time of one design
    top.connect(source_of(noise(1000), tags, repeat=True), throttle, block, sink)
    top.start()
    wait_until(lambda: sink.nitems_read(0) > 0)
    return top


@pytest.mark.parametrize("more", [{}, {"ramp": 1000}])
def test_the_old_plan_runs_on_while_messages_are_designed_and_the_last_good_one_counts(more, log):
    block = farrow.resampler_cc(1e6, 1e5, SLOW_TO_DESIGN)
    top, cmd = flowing(block), pmt.intern("cmd")
    rates = np.geomspace(1.3e5, 9e5, 200)
    for rate in [*rates, -1]:
        block.to_basic_block()._post(cmd, pmt.to_pmt({"output_rate": float(rate), **more}))
    seen = set()
    wait_until(lambda: seen.add((block.output_rate(), block.nitems_read(0)))
               or block.output_rate() == rates[-1])
    top.stop()
    top.wait()
    assert len({rate for rate, _ in seen}) < 10
    assert len({count for rate, count in seen if rate != rates[-1]}) > 2
    assert ["output_rate is -1" in warning for warning in log()] == [True]


def test_an_idle_block_does_not_design_for_each_message_of_a_slider():
    block = farrow.resampler_cc(1e6, 1e5, SLOW_TO_DESIGN)
    rates, seen = np.geomspace(1.3e5, 9e5, 200), set()
    with Live(block, np.complex64):
        for rate in rates:
            block.to_basic_block()._post(pmt.intern("cmd"),
                                         pmt.to_pmt({"output_rate": float(rate), "ramp": 9}))
        wait_until(lambda: seen.add(block.output_rate()) or block.output_rate() == rates[-1])
    assert len(seen) < 10


def test_bad_messages_do_not_cancel_the_wait_for_a_good_one_before_the_first_sample():
    block = farrow.resampler_cc(1e6, 1e5, SLOW_TO_DESIGN)
    for message in [{"output_rate": 5.2e5}, "junk", "more junk", "and more"]:
        block.to_basic_block()._post(pmt.intern("cmd"), pmt.to_pmt(message))
    assert len(run(block, noise(10_000)).data) == 5200


def test_stop_does_not_wait_for_designs_and_none_is_lost():
    block = farrow.resampler_cc(1e6, 1e5, SLOW_TO_DESIGN)
    top, rates = flowing(block), np.geomspace(1.37e5, 9.1e5, 20)
    for rate in rates:  # these are never dropped
        block.to_basic_block()._post(pmt.intern("cmd"),
                                     pmt.to_pmt({"output_rate": float(rate), "shift_time": 0.1}))
    wait_until(lambda: block.nmsgs(pmt.intern("cmd")) == 0)
    top.stop()
    top.wait()
    assert block.output_rate() != rates[-1]
    wait_until(lambda: block.output_rate() == rates[-1], block.output_rate)


def test_every_time_shift_counts_though_its_rate_is_replaced():
    block = farrow.resampler_cc(1e6, 1e5, SLOW_TO_DESIGN)
    for rate in [2e5, 3e5, 4e5, 5e5]:
        block.to_basic_block()._post(pmt.intern("cmd"),
                                     pmt.to_pmt({"output_rate": rate, "shift_time": 1.5}))
    y = run(block, np.arange(-30_000, 10_000).astype(np.complex64)).data
    assert y[15_000] == pytest.approx(4 * 1.5, abs=0.01)


def test_command_tags_do_not_wait_for_a_setter_that_designs():
    block = farrow.resampler_cc(1e6, 1e5, SLOW_TO_DESIGN)
    top = flowing(block, [Tag(0, "farrow_cmd", {"shift_time": 0.01})])
    setter = threading.Thread(target=block.set_output_rate, args=[7.77e5])
    setter.start()
    counts = set()
    while setter.is_alive():
        counts.add(block.nitems_read(0))
        time.sleep(0.002)
    top.stop()
    top.wait()
    assert len(counts) > 3 and block.output_rate() == 7.77e5


@pytest.mark.parametrize("rates, keywords, tags, announced", [
    ((1, 1), {}, [], None), ((160, 147), {}, [], None), ((1e6, 1), {}, [], None),
    ((48e3, 8e3), {}, [], 8e3), ((1, 1.25), {"sample_rate": 200}, [], 250),
    ((4, 1), {}, [Tag(0, "rx_rate", 1e6)], 250e3)])
def test_only_a_rate_in_hz_is_announced(rates, keywords, tags, announced):
    block = farrow.resampler_cc(*rates, farrow.design.lagrange(1), **keywords)
    change = Tag(100, "farrow_cmd", {"output_rate": rates[1] * 1.0005})
    values = [tag.value for tag in run(block, noise(200), [*tags, change]).tags("rx_rate")]
    assert values[len(tags):] == ([pytest.approx(announced * 1.0005)] if announced else [])


def test_a_ratio_is_not_taken_for_a_rate_in_correcting_times(log):
    output = run(farrow.resampler_cc(1, 0.3), noise(200), [Tag(5, "rx_time", uhd_time(7, 0.5))])
    assert output.tags("rx_time")[0].value == (7, 0.5)
    assert "give sample_rate" in log()[0]


@pytest.mark.parametrize("mode", [{"burst_tags": True}, {"length_tag_key": "len"}])
@pytest.mark.parametrize("make", [
    lambda **mode: farrow.resampler_cc(250e3, 2e6, **mode),
    lambda **mode: farrow.resampler_cc(250e3, 2e6, keep_ringing=True, **mode),
    lambda **mode: farrow.synthesizer_cc(1e4, 1e4, 8e4, [1], keep_ringing=True, **mode),
    lambda **mode: farrow.delay_cc(7.5, 10, keep_tail=True, **mode)])
def test_a_retune_stays_at_its_end_of_a_burst(make, mode):
    tags = [Tag(start + offset, key, value) for start in (0, 100) for offset, key, value in [
        (0, "tx_command", "first"), (0, "tx_freq", "first"), (50, "tx_freq", "inside"),
        (99, "tx_freq", "last"), (99, "tx_command", "last"),
        *([(0, "len", 100)] if "length_tag_key" in mode else
          [(0, "tx_sob", True), (99, "tx_eob", True)])]]
    output = run(make(**mode), noise(200), tags)
    length = len(output.data) // 2
    places = {"first": [0, 0, length, length], "last": [length - 1] * 2 + [2 * length - 1] * 2}
    for value, offsets in places.items():
        assert [tag.offset for tag in output.tags() if tag.value == value] == offsets
    assert all(0 < tag.offset % length < length - 1
               for tag in output.tags() if tag.value == "inside")


@pytest.mark.parametrize("message", [
    pmt.cons(pmt.intern("freq"), pmt.from_double(1e3)), pmt.to_pmt({"freq": 1e3, "gain": 3.0}),
    pmt.cons(pmt.intern("doppler"), pmt.from_double(1e3)), pmt.to_pmt({"freq": 1e3, "port": "A"}),
    pmt.cons(pmt.PMT_NIL, pmt.from_double(1e3)), pmt.cons(pmt.make_dict(), pmt.from_double(1e3))])
def test_the_freq_port_takes_what_the_stock_tuner_takes(message, log):
    stock = filter.freq_xlating_fir_filter_ccf(10, [1] * 10, 0, 48e3)
    with Live(stock, np.complex64):
        stock.to_basic_block()._post(pmt.intern("freq"), message)
        wait_until(lambda: stock.center_freq() == 1e3)
    with Live(farrow.bandpass_cc(48e3, 4.8e3, 0, translate=True), np.complex64) as live:
        live.post(message, "freq")
        live.post(pmt.cons(pmt.intern("ramp"), pmt.from_double(9)), "freq")
    assert (live.block.center_freq(), live.block.ramp(), log()) == (1e3, 9, [])


@pytest.mark.parametrize("name, arguments", [
    ("output_rate", lambda rate: farrow.kernel.channelizer_cc(20e6, 200e3, rate, [1])),
    ("output_rate", lambda rate: farrow.kernel.channelizer_cc(1e6, 1e3, rate / 50, [1])),
    ("input_rate", lambda rate: farrow.kernel.synthesizer_cc(rate / 10, 25e3, 2.41e6, [1]))])
def test_a_channel_rate_that_is_too_low_is_named_with_one_that_works(name, arguments):
    with pytest.raises(ValueError, match=f"^{name} is") as error:
        arguments(50)
    words = str(error.value).replace(",", "").split()
    assert arguments(50 * float(words[words.index("least") + 1]) / float(words[2])).latency() > 0


def test_a_filter_that_is_too_sharp_for_so_many_channels_is_named():
    with pytest.raises(ValueError, match="^filter is about .* widen its transition"):
        farrow.channelizer_cc(65536, 1, 1, [1], farrow.filter_spec(0.49, 0.5))


@pytest.mark.parametrize("detector", ["gardner", "mueller_muller"])
def test_one_burst_leaves_nothing_in_the_synchroniser_for_the_next(detector):
    x = np.repeat(np.resize([1, -1], 300), 4).astype(np.complex64)
    used, fresh = (farrow.kernel.symbol_sync_cc(4.01, 0.05, detector=detector) for _ in range(2))
    used.process(-x[:5 * 4 + 23])  # it stops with the strobes of two batches in hand
    used.process(-x[:200])
    used.reset()
    assert np.array_equal(whole(used, x[1:]), whole(fresh, x[1:]))


def test_controls_move_together_and_only_when_they_change(log):
    block = farrow.bandpass_cf(48e3, 2e6, 5e5, from_baseband=True)

    def apply(output_rate, center_freq):
        return farrow.apply_controls(block, {"input_rate": 48e3, "output_rate": output_rate,
                                             "center_freq": center_freq, "ramp": 0})

    block.set_input_rate(50e3)
    assert apply(1e6, 250e3) and log() == []
    assert not apply(1e6, 0) and "center_freq is 0" in log()[0]
    assert not apply(1.5e6, 0)
    assert (block.input_rate(), block.output_rate(), block.center_freq()) == (50e3, 1.5e6, 250e3)
    assert not apply("fast", 300e3) and block.center_freq() == 250e3
    assert apply(1.5e6, 300e3) and block.center_freq() == 300e3
    with pytest.raises(ValueError, match="center_freq is 0"):
        block.set_center_freq(0)
    with pytest.raises(ValueError, match="one of this module's"):
        farrow.apply_controls(blocks.copy(8), {})
