# SPDX-License-Identifier: GPL-3.0-or-later
"""The reference for C++, help() in Python, and the man page."""
import inspect
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from gnuradio import farrow
from gnuradio.farrow import _cli, design, kernel

BUILD = Path(farrow.__file__).parents[3]


def words_of(text):
    return re.findall(r"[a-z0-9]+", text.lower())


def arguments_of(function):
    if inspect.isfunction(function):
        return list(inspect.signature(function).parameters)
    signature = function.__doc__.splitlines()[0]  # which pybind11 writes
    return [name for name in re.findall(r"[( ](\w+): ", signature) if name != "self"]


def meanings_in(help):
    return {name: meaning for _, name, meaning
            in re.findall(r"^( *)(\w+): (.*(?:\n\1 +.+)*)", help, re.M)}


def everything_public():
    """Names, with their arguments and their help."""
    for module in (farrow, kernel, design):
        for name in module.__all__:
            thing = getattr(module, name)
            if inspect.isclass(thing):
                yield name, arguments_of(thing.__init__), thing.__doc__
                for member in vars(thing):
                    if member[0] != "_" and callable(method := getattr(thing, member)):
                        yield (f"{name}.{member}", arguments_of(method),
                               method.__doc__.partition("\n")[2])
            elif callable(thing):
                yield name, arguments_of(thing), thing.__doc__


def test_help_describes_every_argument():
    found = list(everything_public())
    assert len(found) > 400
    assert [(name, set(arguments) - set(meanings_in(help))) for name, arguments, help in found
            if not help.strip() or set(arguments) - set(meanings_in(help))] == []


@pytest.mark.slow
def test_doxygen_finds_every_argument_described_and_python_says_the_same():
    subprocess.run(["cmake", "--build", BUILD, "--target", "reference"], check=True)
    assert "resampler" in (BUILD / "reference/html/annotated.html").read_text()
    described = {}
    for path in (BUILD / "reference/xml").glob("*gr_1_1farrow*.xml"):
        tree = ElementTree.parse(path)
        for function in tree.iterfind(".//memberdef[@kind='function'][@prot='public']"):
            name = tree.findtext(".//compoundname") + "::" + function.findtext("name")
            meanings = {item.findtext(".//parametername"):
                        "".join(item.find("parameterdescription").itertext())
                        for item in function.iterfind(".//parameterlist[@kind='param']/*")}
            assert list(meanings) == [one.text for one in function.iterfind("param/declname")], name
            described[name.removeprefix("gr::farrow::")] = meanings
    assert len(described) > 180
    for name, twin in [("bandpass::make", farrow.bandpass_fc), ("resample", farrow.resample),
                       ("kernel::symbol_sync::symbol_sync", kernel.symbol_sync_ff),
                       ("live_rate::shift_time", farrow.decimator_cc.shift_time),
                       ("filter_spec::from_hz", farrow.filter_spec.from_hz),
                       ("design::minimax", design.minimax), ("design::modulate", design.modulate)]:
        shown = meanings_in(twin.__doc__)
        for argument in set(described[name]) - {"options", "tags", "carrier"}:
            assert words_of(shown[argument]) == words_of(described[name][argument])


def test_the_man_page_has_every_option(capsys):
    page = subprocess.run(["groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rLL=500n",
                           BUILD / "python/gr_farrow.1"], capture_output=True, text=True)
    assert page.stderr == ""
    for command in _cli.COMMANDS:
        with pytest.raises(SystemExit):
            _cli.make_parser().parse_args([command, "--help"])
        options = set(re.findall(r"[ \[](--[a-z-]+)[ \]]", capsys.readouterr().out)) - {"--help"}
        section = re.split(r"\n(?=\S)", page.stdout.split(f"GR_FARROW {command.upper()}\n")[1])[0]
        assert len(options) >= 4 and options <= set(re.findall(r"--[a-z-]+", section))
