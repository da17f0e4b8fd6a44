# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws flowgraphs, upgrades them, and runs the code that GRC makes of them."""
import contextlib
import io
import runpy
import signal
from pathlib import Path
from unittest import mock

import numpy as np
import yaml
from gnuradio.farrow import _cli
from gnuradio.farrow._upgrade.scope import platform


class Drawing:
    def __init__(self, **variables):
        self.blocks, self.wires = [], []
        self.options = {"id": "drawn", "generate_options": "no_gui", "run_options": "run"}
        for name, value in variables.items():
            self.add(name, "variable", value=value)

    def add(self, name, kind, /, state="enabled", **fields):
        place = [8 + 280 * (len(self.blocks) % 5), 160 + 200 * (len(self.blocks) // 5)]
        self.blocks.append({"name": name, "id": kind,
                            "parameters": {key: str(value) for key, value in fields.items()},
                            "states": {"coordinate": place, "rotation": 0, "state": state}})
        return name

    def slider(self, name, value, start, stop):
        """It has no window, so that it runs anywhere: see `for_running`."""
        self.add(name, "variable_qtgui_range", value=value, start=start, stop=stop, step=1e-3)

    def source(self, x, name="source"):
        x = np.asarray(x)
        x.astype(np.complex64 if np.iscomplexobj(x) else np.float32).tofile(name + ".bin")
        return self.add(name, "blocks_file_source", file=Path(name + ".bin").resolve(),
                        repeat=False, type="complex" if np.iscomplexobj(x) else "float")

    def sink(self, kind="complex", name="sink"):
        return self.add(name, "blocks_vector_sink_x", type=kind)

    def join(self, *names):
        """A name may come with its port."""
        ends = [(name, "0") if isinstance(name, str) else name for name in names]
        self.wires += [[one[0], str(one[1]), other[0], str(other[1])]
                       for one, other in zip(ends, ends[1:])]
        return self

    def data(self):
        return {"options": {"parameters": self.options,
                            "states": {"coordinate": [8, 8], "state": "enabled"}},
                "blocks": self.blocks, "connections": self.wires, "metadata": {"file_format": 1}}

    def save(self, name="old.grc"):
        Path(name).write_text(yaml.safe_dump(self.data(), sort_keys=False), encoding="utf-8")
        return name

    def upgrade(self, *options):
        return Upgraded(self.save(), *options)


def gr_farrow(*words):
    """The exit status and what it printed."""
    with mock.patch.object(signal, "signal"), contextlib.redirect_stdout(io.StringIO()) as printed:
        try:
            return _cli.main(["upgrade", *map(str, words)]), printed.getvalue()
        except SystemExit as stop:
            return stop.code, printed.getvalue()


def load(path):
    return yaml.load(Path(path).read_text(encoding="utf-8"), yaml.CSafeLoader)


class Upgraded:
    def __init__(self, path, *options):
        self.old, self.new = path, "new.grc"
        status, self.report = gr_farrow(path, self.new, "--force", *options)
        assert status == 0
        self.data = load(self.new)
        self.blocks = {block["name"]: block for block in self.data["blocks"]}
        self.kinds = [block["id"] for block in self.data["blocks"]]

    def kind(self, name):
        return self.blocks[name]["id"]

    def fields(self, name):
        return self.blocks[name]["parameters"]

    def both(self, *sinks, **settings):
        """What each sink gets, before and after."""
        return [run(path, *sinks, **settings) for path in (self.old, self.new)]

    def is_final(self):
        return gr_farrow(self.new, "again.grc", "-f")[0] == 0 and (
            Path("again.grc").read_bytes() == Path(self.new).read_bytes())


def compiled(path):
    """As grcc does it. None if GRC finds an error."""
    return platform().load_and_generate_flow_graph(str(path), str(Path.cwd()))[1]


def for_running(data):
    for block in data["blocks"]:
        if block["id"] == "variable_qtgui_range":
            block["id"] = "variable"
    return data


def top_block(path):
    data = for_running(load(path))
    Path("running.grc").write_text(yaml.safe_dump(data))
    code = compiled("running.grc")
    assert code, f"GRC finds an error in {path}"
    return runpy.run_path(code)[data["options"]["parameters"]["id"]]()


def run(path, *sinks, **settings):
    top = top_block(path)
    for name, value in settings.items():
        getattr(top, "set_" + name)(value)
    top.run()
    outputs = [np.array(getattr(top, name).data()) for name in sinks or ["sink"]]
    return outputs if len(outputs) > 1 else outputs[0]


def tones(freqs, count, is_real=False):
    """In cycles a sample."""
    x = np.exp(2j * np.pi * np.outer(np.arange(count), freqs)).sum(axis=1)
    return x.real if is_real else x


def levels(y, freqs):
    """Of those tones, in the middle of y."""
    middle = y[len(y) // 4:3 * len(y) // 4]
    window = np.kaiser(len(middle), 14)
    return np.abs(np.exp(-2j * np.pi * np.outer(freqs, np.arange(len(middle))))
                  @ (middle * window)) / window.sum()


def decibels(ratio):
    return 20 * np.log10(ratio)


LOWPASS = dict(type="fir_filter_ccf", samp_rate=48000, cutoff_freq=4000, width=1000)


def one_block(kind, x, /, out="complex", variables=(), **fields):
    drawing = Drawing(**dict(variables))
    return drawing.join(drawing.source(x), drawing.add("it", kind, **fields), drawing.sink(out))
