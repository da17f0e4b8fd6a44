# SPDX-License-Identifier: GPL-3.0-or-later
"""A source and a sink with separate clocks: simulated for the kernel, and real for the block."""
import time
from dataclasses import dataclass, field

import numpy as np
from flowgraph import Tag, gr_tags, uhd_time
from gnuradio import gr

STEP = 0.01  # cycles a sample


def carrier(n):
    return np.exp(2j * np.pi * (STEP * n % 1)).astype(np.complex64)


def inputs_at(y, guess):
    """The number of the input that each output is, if the first is near that guess."""
    places = np.unwrap(np.angle(y.astype(complex))) / (2 * np.pi * STEP)
    return places + np.round((guess - places[0]) * STEP) / STEP


def breaks(y):
    """Where the carrier falls away."""
    return np.flatnonzero(np.diff((np.abs(y) > 0.9).astype(int)) < 0)


@dataclass
class Side:
    rate: float
    lumps: tuple = (1024,)
    ppm: float = 0
    jitter: float = 1e-3  # rms
    swing: tuple = (0, 1)  # of the error with temperature: ppm, and seconds for a cycle
    stall: tuple = (np.inf, 0)  # from when, and how long
    catches_up: bool = False  # after it, or else loses that time

    def time_of(self, count):
        nominal = np.asarray(count) / self.rate / (1 + self.ppm * 1e-6)
        size, cycle = self.swing
        return nominal - size * 1e-6 * cycle / (2 * np.pi) * np.sin(2 * np.pi * nominal / cycle)

    def calls(self, seconds, rng, at_end):
        """The size and time of each."""
        sizes = rng.choice(self.lumps, int(seconds * self.rate / np.mean(self.lumps)))
        times = self.time_of(np.cumsum(sizes) - (0 if at_end else sizes))
        begin, length = self.stall
        late = times > begin
        times[late] = np.maximum(times[late], begin + length) if self.catches_up else (
            times[late] + length)
        return sizes, np.maximum.accumulate(times + self.jitter * rng.standard_normal(len(times)))


def simulate(kernel, source, sink, seconds, signal, seed=0):
    """Returns all that is pulled. signal(n) gives the inputs with those numbers."""
    rng = np.random.default_rng(seed)
    pushes = source.calls(seconds + sink.stall[1] + 1, rng, True)
    pulls = sink.calls(seconds, rng, False)
    x = signal(np.arange(pushes[0].sum()))
    ends, done, parts = np.cumsum(pushes[0]), 0, []
    for count, when in zip(*(part.tolist() for part in pulls)):
        while done < len(ends) and pushes[1][done] <= when:
            kernel.push(x[..., ends[done] - pushes[0][done]:ends[done]], 1000 + pushes[1][done])
            done += 1
        parts.append(kernel.pull(count, 1000 + when))
    return np.concatenate(parts, axis=-1)


@dataclass
class Pace:
    rate: float
    lump: int
    stalls: dict = field(default_factory=dict)  # seconds lost, by the count at which that happens
    start: float = None

    def wait_for(self, count):
        """Returns the seconds that it has just lost."""
        lost = sum(self.stalls.pop(at) for at in list(self.stalls) if at <= count)
        self.start = (self.start or time.monotonic()) + lost
        time.sleep(max(0, self.start + count / self.rate - time.monotonic()))
        return lost


class Radio(gr.sync_block):
    """Sends x in real time. With `stamps`, an rx_time tag starts it and follows each stall."""

    def __init__(self, x, pace, tags=(), stamps=False):
        gr.sync_block.__init__(self, "radio", None, [x.dtype])
        self.x, self.pace, self.tags, self.stamps, self.lost = x, pace, list(tags), stamps, 0
        self.set_output_multiple(pace.lump)
        self.most_late = 0

    def work(self, _, outputs):
        first = self.nitems_written(0)
        part = self.x[first:first + self.pace.lump]
        lost = self.pace.wait_for(first + len(part))
        self.lost += lost
        self.most_late = max(self.most_late,
                             time.monotonic() - self.pace.start - first / self.pace.rate)
        tags = [tag for tag in self.tags if first <= tag.offset < first + len(part)]
        if self.stamps and (first == 0 or lost):
            whole, fraction = divmod(first / self.pace.rate + self.lost, 1)
            tags.append(Tag(first, "rx_time", uhd_time(50 + int(whole), fraction)))
        for tag in gr_tags(tags):
            self.add_item_tag(0, tag)
        outputs[0][:len(part)] = part
        return len(part) or -1


class Card(gr.sync_block):
    """Passes its input on in real time, with its tags."""

    def __init__(self, dtype, pace):
        gr.sync_block.__init__(self, "card", [dtype], [dtype])
        self.pace = pace

    def work(self, inputs, outputs):
        count = min(len(outputs[0]), self.pace.lump)
        self.pace.wait_for(self.nitems_read(0))
        outputs[0][:count] = inputs[0][:count]
        return count
