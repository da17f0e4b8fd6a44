# SPDX-License-Identifier: GPL-3.0-or-later
"""What GRC's generated code does when a variable changes."""
import pytest
import yaml

pytestmark = pytest.mark.slow


def generate(user, name, blocks, connections, language="python"):
    """Each block is its name, id, parameters and perhaps more states."""
    state = {"coordinate": [0, 0], "state": "enabled"}
    (user.home / f"{name}.grc").write_text(yaml.safe_dump({
        "options": {"states": state, "parameters": {
            "id": name, "generate_options": "no_gui", "run_options": "run", "gen_cmake": "On",
            "output_language": language}},
        "blocks": [{"name": block, "id": kind, "states": dict(state, **dict(*more)),
                    "parameters": {key: str(value) for key, value in parameters.items()}}
                   for block, kind, parameters, *more in blocks],
        "connections": [list(map(str, edge)) for edge in connections],
        "metadata": {"file_format": 1}}))
    user("grcc", "-o", user.home, f"{name}.grc")


def in_a_line(*names):
    return [(a, 0, b, 0) for a, b in zip(names, names[1:])]


def test_a_blocks_changes_apply_as_one_and_a_refused_one_only_warns(user):
    generate(user, "moved", [
        ("samp_rate", "variable", {"value": 2e6}), ("delay", "variable", {"value": 1}),
        ("source", "blocks_null_source", {}), ("sink", "blocks_null_sink", {"type": "float"}),
        ("late", "farrow_delay", {"delay": "delay"}),
        ("up", "farrow_bandpass", {"type": "cf", "input_rate": 48e3, "output_rate": "samp_rate",
                                   "center_freq": "samp_rate / 4", "from_baseband": True}),
    ], in_a_line("source", "late", "up", "sink"))
    printed = user.python("-c", """
import moved
top = moved.moved()
top.up.set_input_rate(50e3)  # as follow_rx_rate would
top.set_samp_rate(1e6)
top.set_samp_rate(-5)
top.set_delay(1e9)
print(top.up.input_rate(), top.up.output_rate(), top.up.center_freq(), top.late.delay())
""")
    assert "50000.0 1000000.0 250000.0 1.0" in printed
    assert printed.count("ignored a command") == 2


def test_variables_in_a_tuner_banks_list_retune_and_switch_its_channels(user):
    generate(user, "tuned", [
        ("samp_rate", "variable", {"value": 1e6}), ("freq", "variable", {"value": 1e3}),
        ("on", "variable", {"value": True}), ("source", "blocks_null_source", {}),
        ("bank", "farrow_tuner_bank", {
            "channels": "[(freq, 48e3), farrow.channel(5e3, 8e3, enabled=on)]"}),
        ("sink", "blocks_null_sink", {"num_inputs": 2}),
    ], [*in_a_line("source", "bank", "sink"), ("bank", 1, "sink", 1)])
    assert "batch_time=0.01" in (user.home / "tuned.py").read_text()
    assert "[(2000.0, True), (5000.0, False)]" in user.python("-c", """
import tuned
top = tuned.tuned()
top.set_freq(2e3)
top.set_on(False)
print([(one.center_freq, one.enabled) for one in top.bank.channels()])
""")


def test_one_slider_moves_the_width_of_every_block(user):
    rates = {"input_rate": 48e3, "output_rate": 48e3}
    names = ["filter", "band", "hz", "default", "fraction", "bank"]
    generate(user, "widened", [
        ("samp_rate", "variable", {"value": 48e3}), ("width", "variable", {"value": 1000}),
        ("source", "blocks_null_source", {}), ("sink", "blocks_null_sink", {}),
        *((f"by_{name}", *block) for name, block in zip(names, [
            ("farrow_tunable_filter", {"cutoff": "width + 50", "transition": 100}),
            ("farrow_tunable_filter", {"kind": "complex_bandpass", "low_cutoff": -500,
                                       "high_cutoff": "width + 50", "transition": 100}),
            ("farrow_bandpass", {**rates, "center_freq": 0, "edge_unit": "hz", "passband": "width",
                                 "stopband": "width + 2e3", "gain": "width / 1000"}),
            ("farrow_decimator", {**rates, "passband": "width / 48e3"}),
            ("farrow_resampler", {**rates, "passband": "width / 48e3", "stopband": 0.3}),
            ("farrow_tuner_bank", {"channels": "[(0, 48e3, 2 * width)]"})])),
    ], in_a_line("source", *(f"by_{name}" for name in names), "sink"))
    printed = user.python("-c", f"""
import widened
top = widened.widened()
for width in 5000, -1e6:
    top.set_width(width)
blocks = [getattr(top, "by_" + name) for name in {names}]
masks = [block.mask() for block in blocks[:-1]] + [blocks[-1].mask(0)]
print([round(high) for mask in masks for _, high, gain in mask if gain], top.by_hz.gain())
""")
    assert f"{[5000] * 6} 5.0" in printed and printed.count("ignored a command") == 6


def test_a_banks_ports_form_two_buses(user):
    bank = {"input_rate": 8, "channel_spacing": 1, "output_rate": 1, "channels": [-2, -1, 0, 1, 2]}
    generate(user, "buses", [
        ("source", "blocks_null_source", {}), ("sink", "blocks_null_sink", {}),
        ("down", "farrow_channelizer", {**bank, "bus_structure_source": [[0, 1, 2], [3, 4]]},
         {"bus_source": True}),
        ("up", "farrow_synthesizer", {**bank, "input_rate": 1, "output_rate": 8,
                                      "bus_structure_sink": [[2, 3, 4], [0, 1]]},
         {"bus_sink": True}),
    ], [("source", 0, "down", 0), ("down", 5, "up", 6), ("down", 6, "up", 7), ("up", 0, "sink", 0)])
    script = (user.home / "buses.py").read_text()
    assert all(f"(self.down, {port}), (self.up, {(port + 2) % 5})" in script for port in range(5))


def test_a_synthesizer_with_no_bus_has_its_command_port(user):
    generate(user, "commanded", [
        ("source", "blocks_null_source", {}), ("sink", "blocks_null_sink", {}),
        ("samp_rate", "variable", {"value": 32000}),
        ("strobe", "blocks_message_strobe", {}), ("up", "farrow_synthesizer", {"channels": [1]}),
    ], [*in_a_line("source", "up", "sink"), ("strobe", "strobe", "up", "cmd")])
    assert "(self.up, 'cmd')" in (user.home / "commanded.py").read_text()


def test_a_list_with_a_variable_in_it_is_cpp(user):
    generate(user, "listed", [
        ("samp_rate", "variable", {"value": 32000}), ("chan", "variable", {"value": 1}),
        ("source", "blocks_null_source", {}), ("head", "blocks_head", {"num_items": 1000}),
        ("down", "farrow_channelizer", {"channels": "[chan]"}),
        ("up", "farrow_synthesizer", {"channels": "[c - 1 for c in range(chan, chan + 1)]"}),
        ("sink", "blocks_null_sink", {}),
    ], in_a_line("source", "head", "down", "up", "sink"), "cpp")
    assert "int(this->chan)" in (user.home / "listed/listed.cpp").read_text()
    user(user.build(user.home / "listed") / "listed")


def test_integers_and_batches(user):
    generate(user, "integers", [
        ("samp_rate", "variable", {"value": 32000}),
        ("source", "blocks_null_source", {"type": "byte", "vlen": 2}),
        ("head", "blocks_head", {"type": "byte", "vlen": 2, "num_items": 1000}),
        ("ours", "farrow_resampler", {"input_format": "cu8", "batch_time": 0.01, "buffer_time": 0}),
        ("sink", "blocks_null_sink", {}),
    ], in_a_line("source", "head", "ours", "sink"))
    script = (user.home / "integers.py").read_text()
    assert all(part in script for part in ['="cu8"', "batch_time=0.01", "buffer_time=0"])
    user.python("integers.py")
