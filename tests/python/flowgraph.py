# SPDX-License-Identifier: GPL-3.0-or-later
"""Small flowgraphs around one block."""
import threading
import time
from collections import namedtuple

import numpy as np
import pmt
from gnuradio import blocks, gr
from patience import Patience
from reference import encoded

Tag = namedtuple("Tag", "offset key value source", defaults=[None])
INPUT_FORMATS = {}  # by unique_id, for blocks whose sources must send integers


def to_pmt(value):
    return value if isinstance(value, pmt.pmt_base) else pmt.to_pmt(value)


def uhd_time(whole, fraction):
    return pmt.make_tuple(pmt.from_uint64(whole), pmt.from_double(fraction))


def gr_tags(tags):
    return [gr.python_to_tag((int(t.offset), pmt.intern(t.key), to_pmt(t.value),
                              pmt.intern(t.source or "test"))) for t in tags]


def items_for(block, x):
    """A row of bytes for each sample if the block takes integers, or else x."""
    name = block and INPUT_FORMATS.get(block.unique_id())
    size = name and block.input_signature().sizeof_stream_item(0)
    return encoded(x, name).view(np.uint8).reshape(-1, size) if name else x


def source_of(x, tags=(), repeat=False, block=None):
    x = items_for(block, x)
    if np.ndim(x) == 2:
        return blocks.vector_source_b(x.ravel(), repeat, x.shape[1], gr_tags(tags))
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
    top.connect(source_of(x, tags, block=block), block)
    outputs = [Output(top, block, port) for port in range(block.output_signature().min_streams())]
    if call:
        block.set_max_noutput_items(call)
    top.run()
    return outputs[0]


def comes_true(condition, progress=lambda: None):
    """Waits for it, but not for long after `progress` has last given a new value."""
    patience, before = Patience(), progress()
    while not condition():
        if before != (before := progress()):
            patience = Patience()
        elif patience.seconds() > 30:
            return False
        time.sleep(0.002)
    return True


def wait_until(condition, progress=lambda: None):
    assert comes_true(condition, progress), "the flowgraph is stuck"


def finishes(top, sink):
    """Runs a flowgraph, and tells whether it ends by itself."""
    top.start()
    waiter = threading.Thread(target=top.wait)
    waiter.start()
    finished = comes_true(lambda: not waiter.is_alive(), lambda: sink.nitems_read(0))
    top.stop()
    waiter.join()
    return finished


class BufferGauge(gr.sync_block):
    """A sink that tells the size of the buffer that it reads, from the process's memory map."""

    def __init__(self):
        super().__init__("gauge", [np.complex64], None)
        self.address = None

    def work(self, input_items, output_items):
        self.address = input_items[0].ctypes.data
        return len(input_items[0])

    def items(self):
        wait_until(lambda: self.address)
        with open("/proc/self/maps") as maps:
            spans = [[int(end, 16) for end in line.split()[0].split("-")] for line in maps]
        return next((end - start) // 8 for start, end in spans if start <= self.address < end)


class Feed(gr.sync_block):
    """A source that sends what it is given, and idles in between."""

    def __init__(self, dtype):
        gr.sync_block.__init__(self, "feed", None, [dtype])
        self.lock = threading.Lock()
        self.waiting = np.zeros(0, dtype)
        self.tags = []
        self.sent = 0
        self.closed = False
        self.prompt = False  # after a call that sends nothing, the scheduler rests for 0.25 s

    def send(self, x, tags=()):
        with self.lock:
            start = self.sent + len(self.waiting)
            self.tags += [t._replace(offset=t.offset + start) for t in tags]
            self.waiting = np.concatenate([self.waiting, x])

    def work(self, _, outputs):
        deadline = time.monotonic() + 2 * self.prompt
        while not (len(self.waiting) or self.closed or time.monotonic() >= deadline):
            time.sleep(0.001)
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

    def __init__(self, block, dtype, prompt=False):
        items = items_for(block, np.zeros(0, dtype))
        self.top, self.block = gr.top_block(), block
        self.feed = Feed((items.dtype, items.shape[1:]) if items.ndim == 2 else dtype)
        self.feed.prompt = prompt
        self.top.connect(self.feed, block)
        self.output = Output(self.top, block)

    def __enter__(self):
        self.top.start()
        return self

    def send(self, x, tags=()):
        """Returns once the block has consumed x."""
        target = self.block.nitems_read(0) + len(x)
        self.feed.send(items_for(self.block, x), tags)
        wait_until(lambda: self.block.nitems_read(0) == target, lambda: self.block.nitems_read(0))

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
