# SPDX-License-Identifier: GPL-3.0-or-later
"""Small flowgraphs around one block."""
import threading
import time
from collections import namedtuple

import numpy as np
import pmt
from gnuradio import blocks, gr

Tag = namedtuple("Tag", "offset key value source", defaults=[None])


def to_pmt(value):
    return value if isinstance(value, pmt.pmt_base) else pmt.to_pmt(value)


def uhd_time(whole, fraction):
    return pmt.make_tuple(pmt.from_uint64(whole), pmt.from_double(fraction))


def gr_tags(tags):
    return [gr.python_to_tag((int(t.offset), pmt.intern(t.key), to_pmt(t.value),
                              pmt.intern(t.source or "test"))) for t in tags]


def source_of(x, tags=(), repeat=False):
    make = blocks.vector_source_c if np.iscomplexobj(x) else blocks.vector_source_f
    return make(x, repeat, 1, gr_tags(tags))


class Output:
    """A vector sink on one port of a block."""

    def __init__(self, top, block, port=0):
        real = block.output_signature().sizeof_stream_item(port) == 4
        self.sink = blocks.vector_sink_f() if real else blocks.vector_sink_c()
        top.connect((block, port), self.sink)

    @property
    def data(self):
        return np.array(self.sink.data())

    def tags(self, key=None):
        tags = [Tag(t.offset, str(t.key), pmt.to_python(t.value), str(t.srcid))
                for t in self.sink.tags()]
        return [t for t in tags if key in (None, t.key)]


def run(block, x, tags=(), call=None):
    """Runs x through a block, `call` outputs at a time."""
    top = gr.top_block()
    top.connect(source_of(x, tags), block)
    outputs = [Output(top, block, port) for port in range(block.output_signature().min_streams())]
    if call:
        block.set_max_noutput_items(call)
    top.run()
    return outputs[0]


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline, "the flowgraph is stuck"
        time.sleep(0.002)


class Feed(gr.sync_block):
    """A source that sends what it is given, and idles in between."""

    def __init__(self, dtype):
        gr.sync_block.__init__(self, "feed", None, [dtype])
        self.lock = threading.Lock()
        self.waiting = np.zeros(0, dtype)
        self.tags = []
        self.sent = 0
        self.closed = False

    def send(self, x, tags=()):
        with self.lock:
            start = self.sent + len(self.waiting)
            self.tags += [t._replace(offset=t.offset + start) for t in tags]
            self.waiting = np.concatenate([self.waiting, x])

    def work(self, _, outputs):
        with self.lock:
            count = min(len(outputs[0]), len(self.waiting))
            outputs[0][:count], self.waiting = self.waiting[:count], self.waiting[count:]
            shift = self.nitems_written(0) - self.sent
            self.sent += count
            while self.tags and self.tags[0].offset < self.sent:
                tag = self.tags.pop(0)
                self.add_item_tag(0, gr_tags([tag._replace(offset=tag.offset + shift)])[0])
            if count == 0 and self.closed:
                return -1
        if count == 0:
            time.sleep(0.002)
        return count


class Live:
    """A running flowgraph that the test feeds by hand."""

    def __init__(self, block, dtype):
        self.top, self.block, self.feed = gr.top_block(), block, Feed(dtype)
        self.top.connect(self.feed, block)
        self.output = Output(self.top, block)

    def __enter__(self):
        self.top.start()
        return self

    def send(self, x, tags=()):
        """Returns once the block has consumed x."""
        target = self.block.nitems_read(0) + len(x)
        self.feed.send(x, tags)
        wait_until(lambda: self.block.nitems_read(0) == target)

    def drain(self, outputs):
        """Waits for the sink to have that many, and all else that the block has to give.

        A restart empties the scheduler's buffers.
        """
        wait_until(lambda: len(self.output.data) >= outputs)
        before = None
        while before != (before := self.block.nitems_written(0)):
            time.sleep(0.02)
            wait_until(lambda: self.output.sink.nitems_read(0) == self.block.nitems_written(0))

    def post(self, message, port="cmd"):
        """Returns once the block has handled it."""
        port = pmt.intern(port)
        # The queue empties as a handler starts, so a second, empty command marks the end.
        for item in [to_pmt(message), pmt.make_dict()]:
            self.block.to_basic_block()._post(port, item)
        wait_until(lambda: self.block.nmsgs(port) == 0)

    def __exit__(self, error, *_):
        self.feed.closed = True
        if error:
            self.top.stop()
        self.top.wait()
