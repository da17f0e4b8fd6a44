# SPDX-License-Identifier: GPL-3.0-or-later
"""The installed blocks and flowgraphs, through GRC's compiler."""
import re

import pytest
import yaml
from gnuradio.farrow import design
from manual import ROOT

pytestmark = pytest.mark.slow

GRAPHS = sorted(path.stem for path in (ROOT / "examples").glob("*.grc"))
# The rate that each one's edges count against, by its defaults at a samp_rate of 32000.
WITH_EDGES = {"farrow_resampler": 32000, "farrow_decimator": 3200, "farrow_bandpass": 3200,
              "farrow_channelizer": 4000, "farrow_synthesizer": 4000, "farrow_delay": 8000}
IN_HZ = {"edge_unit": "hz", "edge_rate": "8000", "passband": "1000", "stopband": "1.5e3"}

# Runs a Qt flowgraph, moves each slider to both ends, and counts what each of our blocks made.
RUN_WITH_QT = """
import importlib, os, sys, time
from PyQt5 import Qt
os.environ.update(GR_CONF_AUDIO_AUDIO_MODULE="alsa",
                  GR_CONF_AUDIO_ALSA_DEFAULT_OUTPUT_DEVICE="null")
application = Qt.QApplication([])
top = getattr(importlib.import_module(sys.argv[1]), sys.argv[1])()
top.start()
top.show()
def run(seconds):
    end = time.time() + seconds
    while time.time() < end:
        application.processEvents()
        time.sleep(0.01)
sliders = [(name[1:-6], value) for name, value in vars(top).items() if name.endswith("_range")]
for name, limits in sliders:
    for value in (limits.min, limits.max, limits.default):
        getattr(top, "set_" + name)(value)
        run(0.05)
ours = [block for block in vars(top).values() if "farrow" in type(block).__module__
        and hasattr(block, "describe")]
def made(block):  # the clock bridge has no count of its own, and feeds the sound card
    has_count = hasattr(block, "nitems_written")
    return block.nitems_written(0) if has_count else top.speaker.nitems_read(0)
before = [made(block) for block in ours]
while any(made(block) == count for block, count in zip(ours, before)):
    run(0.05)
print(len(sliders), len(ours), flush=True)
os._exit(0)
"""


def compiled(user, name):
    user("grcc", "-o", user.home, user.examples / f"{name}.grc")
    script = (user.home / f"{name}.py").read_text()
    # GRC drops the connections of a hidden port without a word.
    drawn = yaml.safe_load((user.examples / f"{name}.grc").read_text())["connections"]
    assert "farrow." in script and script.count("connect((self.") == len(drawn)
    return f"{name}.py"


@pytest.mark.parametrize("name", [name for name in GRAPHS if not name.startswith("qt_")])
def test_examples_with_no_window(user, name):
    assert "rx_rate" in user.python(compiled(user, name))


@pytest.mark.parametrize("name", [name for name in GRAPHS if name.startswith("qt_")])
def test_qt_examples_run_while_their_controls_move(user, name):
    compiled(user, name)
    sliders, blocks = user.python("-c", RUN_WITH_QT, name).split()[-2:]
    assert int(sliders) >= 1 and int(blocks) >= 1


@pytest.mark.parametrize("method, arguments", [
    ("lowpass", "(farrow.filter_spec(0.4, None, 80, 0.1))"), ("lagrange", "(5)"),
    ("least_squares", "(18, 5, farrow.design.bands("), ("root_raised_cosine", "(18, 5, 0.35)"),
    ("from_taps", "(([1] * 32), 32, 5)"), ("load", "('saved.json')")])
def test_each_method_of_the_design_block(user, method, arguments):
    design.save(design.lagrange(3), user.home / "saved.json")
    text = (ROOT / "examples/designed_filter.grc").read_text()
    (user.home / "one.grc").write_text(text.replace("minimax", f"{method}, path: saved.json"))
    user("grcc", "-o", user.home, "one.grc")
    assert f"design.{method}{arguments}" in (user.home / "designed_filter.py").read_text()
    user.python("designed_filter.py")


def write_chain(user, name, language, ours):
    """A flowgraph that runs 32,000 samples through these blocks into a file. Returns that file."""
    output, state = user.home / f"{name}.cf32", {"coordinate": [0, 0], "state": "enabled"}
    chain = [("blocks_null_source", {}), ("blocks_head", {"num_items": "32000"}), *ours,
             ("blocks_file_sink", {"file": str(output), "unbuffered": "True"})]
    blocks = [{"name": f"b{i}", "id": kind, "parameters": parameters, "states": state}
              for i, (kind, parameters) in enumerate(chain)]
    blocks.append({"name": "samp_rate", "id": "variable", "parameters": {"value": "32000"},
                   "states": state})
    (user.home / f"{name}.grc").write_text(yaml.safe_dump({
        "options": {"states": state, "parameters": {
            "id": name, "generate_options": "no_gui", "run_options": "run", "gen_cmake": "On",
            "output_language": language}},
        "blocks": blocks, "metadata": {"file_format": 1},
        "connections": [[f"b{i}", "0", f"b{i + 1}", "0"] for i in range(len(chain) - 1)]}))
    return output


def test_every_block_works_with_its_defaults_in_python_and_in_cpp(user):
    kinds = sorted(path.name.split(".")[0] for path in (ROOT / "grc").glob("farrow_*.yml"))
    one_port = dict.fromkeys(["farrow_channelizer", "farrow_synthesizer"], {"channels": "[1]"})
    one_port["farrow_tuner_bank"] = {"channels": "[(samp_rate / 4, 8000, None, 500, True)]"}
    one_port["farrow_combiner"] = {"carriers": (  # GRC itself would garble this keyword
        "[farrow.carrier(**dict(center_freq=dict(samp_rate=1e3)['samp_rate']), input_rate=8e3, "
        "pulse=farrow.design.lagrange(3))]")}
    one_port.update(dict.fromkeys(["farrow_cosine_analyzer", "farrow_cosine_synthesizer"],
                                  {"vector_port": "True"}))
    # The cosine bank is real, so the signal becomes so around it.
    kinds.insert(kinds.index("farrow_cosine_analyzer"), "blocks_complex_to_real")
    kinds.insert(kinds.index("farrow_cosine_synthesizer") + 1, "blocks_float_to_complex")
    ours = [(kind, one_port.get(kind, {})) for kind in kinds]
    ours += [(kind, {**parameters, **IN_HZ}) for kind, parameters in ours if kind in WITH_EDGES]
    ours += [("farrow_tunable_filter", {"kind": "bandstop", "output_rate": "samp_rate / 2"})]
    ours += [(kind, {**one_port.get(kind, {}), "backend": "volk"} if "farrow" in kind else {})
             for kind in kinds]
    from_python, from_cpp = (write_chain(user, f"in_{language}", language, ours)
                             for language in ["python", "cpp"])
    user("grcc", "-o", user.home, "in_python.grc", "in_cpp.grc")
    user.python("in_python.py")
    user(user.build(user.home / "in_cpp") / "in_cpp")
    assert from_cpp.stat().st_size == from_python.stat().st_size > 0


def test_edges_in_hz_count_against_each_blocks_lower_rate(user):
    rates = {**WITH_EDGES, "farrow_clock_bridge": 32000}
    write_chain(user, "in_hz", "python", [(kind, {**IN_HZ, "channels": "[1]"}) for kind in rates])
    text = (user.examples / "designed_filter.grc").read_text()
    (user.home / "designed.grc").write_text(text.replace(
        "method: minimax", "method: lowpass, edge_unit: hz, edge_rate: '1'"))
    user("grcc", "-o", user.home, "in_hz.grc", "designed.grc")
    assert "lowpass(farrow.filter_spec.from_hz(" in (user.home / "designed_filter.py").read_text()
    made = re.findall(r"from_hz\((min\(.*?\)), 1000, 1.5e3,", (user.home / "in_hz.py").read_text())
    assert sorted(eval(rate, {"samp_rate": 32000}) for rate in made) == sorted(rates.values())


@pytest.mark.parametrize("kind, parameters", [
    ("farrow_decimator", {"output_rate": "1e6"}),
    ("farrow_channelizer", {"channels": "[1000]"}), ("farrow_delay", {"delay": "1e9"}),
    ("farrow_tuner_bank", {"channels": "[(1000, 0)]"})])
def test_the_editor_catches_mistakes(user, kind, parameters):
    write_chain(user, "wrong", "python", [(kind, parameters)])
    with pytest.raises(AssertionError, match="Assertion .* failed"):
        user("grcc", "-o", user.home, "wrong.grc")


@pytest.mark.parametrize("kind, parameters, sentence", [
    ("farrow_bandpass", {"passband": "6000"}, "6000 is over 0.5: set Edges In to Hz"),
    ("farrow_resampler", {"edge_unit": "hz"}, "0.4 Hz looks like a fraction"),
    ("farrow_decimator", {**IN_HZ, "stopband": "3e3"}, "add up to 4000, which is over 3200"),
    ("farrow_resampler", {"passband": "0.6"}, "passband is 0.6, but must be from 0 to under 0.5"),
    ("farrow_bandpass", {"doppler_file": "pass.txt"}, "needs a Carrier Frequency"),
    ("farrow_bandpass", {"doppler_file": "edges.grc", "carrier_freq": "1e9"},
     r"edges.grc, line \d"),
    ("farrow_combiner", {"carriers": "[(0, 8e3, 9e3)]"}, r"carriers.0..bandwidth is 9000"),
    ("farrow_delay", {"edge_unit": "hz"}, "edges in Hz need a Sample Rate"),
    ("farrow_symbol_sync", {"samples_per_symbol": "1"}, "samples_per_symbol is 1,"),
    ("farrow_tunable_filter", {"kind": "highpass", "cutoff": "2e4"}, "must be under 16000 Hz")])
def test_a_refused_edge_gets_a_sentence(user, kind, parameters, sentence):
    write_chain(user, "edges", "python", [(kind, parameters)])
    with pytest.raises(AssertionError, match=sentence) as error:
        user("grcc", "-o", user.home, "edges.grc")
    assert "Assertion " not in str(error.value)


def test_only_what_is_live_is_drawn_so():
    """GRC underlines a parameter if its id is anywhere in a callback's template."""
    edges = {"ramp", "input_rate", "output_rate", "gain", "attenuation_db", "ripple_db"}
    spec = {*edges, "passband", "stopband"}
    drawn = {}
    for path in (ROOT / "grc").glob("*.block.yml"):
        block = yaml.safe_load(path.read_text())
        text = "".join(block["templates"].get("callbacks", []))
        drawn[block["id"][7:]] = {one["id"] for one in block["parameters"] if one["id"] in text}
    assert {name: ids for name, ids in drawn.items() if ids} == {
        "resampler": spec, "decimator": spec, "bandpass": {*spec, "center_freq", "carrier_freq"},
        "tunable_filter": {*edges, "cutoff", "low_cutoff", "high_cutoff", "transition"},
        "channelizer": {"channels"}, "synthesizer": {"channels"},
        "tuner_bank": {"channels", "rx_freq"}, "combiner": {"carriers"},
        "delay": {"delay", "ramp"},
        "symbol_sync": {"samples_per_symbol", "loop_bw", "damping", "max_deviation"}}
