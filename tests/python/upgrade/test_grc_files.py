# SPDX-License-Identifier: GPL-3.0-or-later
import codecs
import re
from pathlib import Path
from xml.sax.saxutils import escape

import pytest
import yaml
from drawing import LOWPASS, Upgraded, compiled, gr_farrow, load, one_block, tones

COMMENT = 'Tiefpaß "für" l\'écoute\n低通 blocks:\nconnections:\n\n  # metadata: \\ \t end\n'


@pytest.fixture
def drawing():
    made = one_block("low_pass_filter", tones([0.01], 500), **LOWPASS, comment=COMMENT,
                     maxoutbuf=4096, alias="mine")
    made.options["title"] = COMMENT
    made.add("other", "some_module_block", comment=COMMENT, setting="1e3")
    made.add("knob", "variable_slider", value=3)
    made.add("rate", "variable", value=1, state="disabled")
    made.add("rate", "variable", value=2)
    return made


def as_xml(drawing):
    def block(kind, fields):
        return f"<block><key>{kind}</key>" + "".join(
            f"<param><key>{key}</key><value>{escape(str(value))}</value></param>\n"
            for key, value in fields.items()) + "</block>\n"

    return ("<?xml version='1.0' encoding='utf-8'?>\n<?grc format='1' created='3.7.13'?>\n"
            "<flow_graph>\n" + block("options", drawing.options) + "".join(
                block(one["id"], {**one["parameters"], "id": one["name"], "_enabled": int(
                    one["states"]["state"] == "enabled")}) for one in drawing.blocks) + "".join(
                "<connection><source_block_id>{}</source_block_id><source_key>{}</source_key>"
                "<sink_block_id>{}</sink_block_id><sink_key>{}</sink_key></connection>\n"
                .format(*wire) for wire in drawing.wires) + "</flow_graph>\n")


@pytest.mark.parametrize("is_xml", [False, True])
@pytest.mark.parametrize("end, encoding", [("\n", "utf-8"), ("\r\n", "utf-8-sig"), ("\r", "utf-8"),
                                           ("\r\n", "utf-16")])
def test_a_file_is_read_however_it_was_saved(drawing, is_xml, end, encoding):
    text = as_xml(drawing) if is_xml else yaml.safe_dump(drawing.data(), allow_unicode=True)
    Path("old.grc").write_bytes(raw := text.replace("\n", end).encode(encoding))
    upgraded = Upgraded("old.grc")
    assert upgraded.kind("it") == "farrow_tunable_filter" and Path("old.grc").read_bytes() == raw
    assert upgraded.fields("it")["comment"] == COMMENT == upgraded.fields("other")["comment"]
    assert upgraded.data["options"]["parameters"]["title"] == COMMENT
    assert upgraded.data["connections"] == drawing.wires and upgraded.is_final()


def test_all_else_is_kept(drawing):
    upgraded = drawing.upgrade()
    assert [block for block in upgraded.data["blocks"] if block["name"] != "it"] == [
        block for block in drawing.blocks if block["name"] != "it"]
    assert upgraded.blocks["it"]["states"] == drawing.blocks[1]["states"]
    assert {"maxoutbuf": "4096", "alias": "mine"}.items() <= upgraded.fields("it").items()


def test_a_block_of_3_7_that_3_10_has_lost_runs_again():
    Path("old.grc").write_text(as_xml(one_block(
        "fractional_resampler_xx", [0j], type="complex", phase_shift=0, resamp_ratio=1.2)))
    assert not compiled("old.grc") and compiled(Upgraded("old.grc").new)


def test_a_window_keeps_its_meaning_under_its_name_of_3_7():
    """GRC itself refuses that name, or in later releases takes its default window."""
    Path("old.grc").write_text(as_xml(one_block(
        "low_pass_filter", [0j], **dict(LOWPASS, win="firdes.WIN_BLACKMAN"))))
    upgraded = Upgraded("old.grc")
    assert re.search(r"\(was 7[45]\)", upgraded.report) and compiled(upgraded.new)


def test_an_example_in_a_system_folder_gets_advice(drawing, monkeypatch, capsys):
    drawing.save()
    monkeypatch.setattr("os.access", lambda *_: False)  # root may write anywhere
    assert gr_farrow("old.grc")[0] == 1 and "give another folder" in capsys.readouterr().err


def test_each_note_has_a_line_of_its_own(drawing):
    first, note = drawing.upgrade().report.splitlines()[:2]
    assert first == "it: Low Pass Filter -> Farrow Filter"
    assert re.fullmatch(r"    passband within .* dB, stopband \d+ dB down \(was \d+\)", note)


@pytest.mark.parametrize("damage, cause", [
    (lambda text: b"", "it is empty"), (lambda text: b"just words", "no flowgraph"),
    (lambda text: text[:text.index(b"connections:\n- ")], "cut short"),
    (lambda text: text.replace(b"  id: low", b"id: [low"), r"line \d+ is damaged"),
    (lambda text: text.replace(b"  states:", b"  stats:"), "not whole"),
    (lambda text: text.replace(b"drawn", b"dr\xe4wn"), r"line \d+ is not UTF-8"),
    (lambda text: text.replace(b"file_format: 1", b"file_format: 2"), "format is 2"),
    (lambda text: bytes(200), "not text"), (lambda text: codecs.BOM_UTF16_LE + b"a", "not UTF-16"),
    (lambda text: b"<flow_graph><block>", "XML is damaged"),
    (lambda text: b"<html></html>", "no flowgraph")])
def test_a_damaged_file_gets_one_line(drawing, damage, cause, capsys):
    Path("old.grc").write_bytes(damage(Path(drawing.save()).read_bytes()))
    assert gr_farrow("old.grc") == (1, "") and not Path("old_farrow.grc").exists()
    assert re.fullmatch(f"gr_farrow: old.grc: .*{cause}.*\n", capsys.readouterr().err)


def test_where_the_output_goes(drawing, capsys):
    before = Path(drawing.save()).read_bytes()
    assert "Replaced 1 of 1" in gr_farrow("old.grc", "--dry-run")[1]
    assert [path.name for path in Path().glob("*.grc")] == ["old.grc"]
    assert gr_farrow("old.grc")[1].endswith("Wrote old_farrow.grc\n")
    assert gr_farrow("old.grc", "folder/")[0] == 0
    assert yaml.safe_load(gr_farrow("old.grc", "-")[1]) == load("folder/old_farrow.grc")
    Path("old_farrow.grc").write_text("mine")
    assert gr_farrow("old.grc", "-n")[0] == 1 and Path("old_farrow.grc").read_text() == "mine"
    assert gr_farrow("old.grc", "./old.grc", "-f")[0] == 1
    assert Path("old.grc").read_bytes() == before
    assert "is the input" in capsys.readouterr().err


def test_measuring_builds_only_the_blocks_that_are_replaced(drawing):
    drawing.add("pace", "blocks_throttle", samples_per_second=48000)
    drawing.add("recorder", "blocks_file_sink", file="opened")
    drawing.add("script", "epy_block", _source_code="open('opened', 'w')")
    report = drawing.join("it", "pace", "recorder").upgrade("--measure").report
    assert re.search(r"they took [\d.]+% of a core, and now take [\d.]+%", report)
    assert not Path("opened").exists()
