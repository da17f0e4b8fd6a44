# SPDX-License-Identifier: GPL-3.0-or-later
"""What an install gives to Python, the shell and CMake."""
import ast
import inspect
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import yaml
from gnuradio import farrow
from gnuradio.farrow import _native, design, kernel
from manual import ROOT, samples


def test_the_import_finds_its_library(user):
    maps = user.python("-c", "from gnuradio import farrow; print(open('/proc/self/maps').read())")
    loaded = [line for line in maps.splitlines() if "farrow" in line]
    assert loaded and all(str(user.prefix) in line for line in loaded)


def test_the_command_is_on_the_path(user):
    (user.home / "in.f32").write_bytes(bytes(4 * 480))
    user("gr_farrow", "resample", "in.f32", "out.f32", "--input-rate", "48k", "--rate", "44.1k")
    assert (user.home / "out.f32").stat().st_size == 4 * 441


@pytest.mark.slow
def test_it_upgrades_a_flowgraph_which_then_runs(user):
    chain = {"analog_sig_source_x": {"samp_rate": 48000, "freq": 1000, "amp": 1},
             "blocks_head": {"num_items": 48000},
             "low_pass_filter": {"samp_rate": 48000, "cutoff_freq": 3000, "width": 500, "decim": 6},
             "blocks_file_sink": {"file": "tone.cf32"}}
    names = [kind + "_0" for kind in chain]
    (user.home / "old.grc").write_text(yaml.safe_dump({
        "options": {"parameters": {"id": "old", "generate_options": "no_gui", "run_options": "run"},
                    "states": {"state": "enabled"}},
        "blocks": [{"name": name, "id": kind, "states": {"state": "enabled"},
                    "parameters": {key: str(value) for key, value in chain[kind].items()}}
                   for name, kind in zip(names, chain)],
        "connections": [[one, "0", other, "0"] for one, other in zip(names, names[1:])],
        "metadata": {"file_format": 1}}))
    assert "Replaced 1 of 1" in user("gr_farrow", "upgrade", "old.grc")
    user("grcc", "old_farrow.grc")
    user.python("old.py")
    # The stock filter's delay would turn the phase.
    tone = np.fromfile(user.home / "tone.cf32", np.complex64)
    assert len(tone) == 8000
    assert np.abs(tone - np.exp(2j * np.pi * np.arange(8000) / 8))[200:-200].max() < 0.01


@pytest.mark.slow
def test_the_cpp_example_and_the_manuals_program(user):
    source = Path(shutil.copytree(user.examples / "cpp", user.home / "cpp"))
    (source / "main.cc").write_text(*samples("docs/kernels.md", "cpp"))
    with open(source / "CMakeLists.txt", "a") as lists:
        lists.write("add_executable(manual main.cc)\n")
        lists.write(samples("docs/kernels.md", "cmake")[0].replace("receiver", "manual"))
    built = user.build(source)
    assert user(built / "receiver").endswith(" symbols, 0 errors\n")
    user(built / "manual")


KERNELS_ALONE = """
#include <gnuradio/farrow/kernel/filter_bank.h>
#include <gnuradio/farrow/resample.h>
#include <fstream>
#include <iostream>
int main()
{
    const gr::farrow::kernel::channelizer_cc with_fftw(16000, 1000, 2000, { 0, 1, 2, 3, 4, 5, 6 });
    const auto y = gr::farrow::resample(std::vector<float>(480, 1), 48000, 44100);
    std::cout << y.size() << ' ' << y[200] << ' ' << std::ifstream("/proc/self/maps").rdbuf();
}
"""


@pytest.mark.slow
@pytest.mark.parametrize("way", ["cmake", "pkg-config"])
def test_the_kernels_link_with_no_gnu_radio(user, way):
    source = user.home / f"player_{way}"
    source.mkdir()
    (source / "main.cc").write_text(KERNELS_ALONE)
    if way == "cmake":
        (source / "CMakeLists.txt").write_text(
            "cmake_minimum_required(VERSION 3.18)\nproject(player CXX)\n"
            "add_executable(player main.cc)\n" + samples("docs/kernels.md", "cmake")[1])
        program = user.build(source) / "player"
    else:
        (package,) = user.prefix.glob("lib*/**/farrow-kernels.pc")
        user.shell(f"c++ -std=c++17 main.cc -o player -Wl,-rpath,{package.parents[1]} "
                   f"$(pkg-config --cflags --libs {package})", source)
        program = source / "player"
    count, level, loaded = user(program).split(" ", 2)
    assert int(count) == 441 and float(level) == pytest.approx(1, abs=0.01)
    assert "libfarrow-kernels" in loaded and "libgnuradio" not in loaded


def test_the_kernels_headers_include_nothing_of_gnu_radios():
    folder = ROOT / "include"
    found = [*folder.glob("*/*/kernel/*.h"), folder / "gnuradio/farrow/resample.h",
             folder / "gnuradio/farrow/design.h"]
    for header in found:  # which grows
        for name in re.findall(r"#include <(.*/.*)>", header.read_text()):
            assert name.startswith("gnuradio/farrow/"), header
            found += {folder / name} - set(found)
    assert len(found) > 25


def test_the_readme_installs_as_the_manual_does():
    assert samples("README.md", "sh")[1] == samples("docs/install.md", "sh", "For every user")[0]


@pytest.mark.slow
def test_uninstalling_leaves_only_what_is_not_ours(tmp_path):
    build, prefix = Path(farrow.__file__).parents[3], tmp_path / "a prefix"
    subprocess.run(["cmake", "--install", build, "--prefix", prefix], check=True)
    subprocess.run([prefix / "bin/gr_farrow", "--version"], check=True, env={})  # leaves bytecode
    notes = prefix / "share/gnuradio/examples/farrow/notes.txt"
    notes.touch()
    subprocess.run(["cmake", "--build", build, "--target", "uninstall"], check=True)
    assert [path for path in prefix.rglob("*") if not path.is_dir()] == [notes]
    assert list(prefix.rglob("*farrow*")) == [notes.parent]


@pytest.mark.parametrize("module", [farrow, design, kernel], ids=lambda module: module.__name__)
def test_every_public_name_has_a_docstring(module):
    for name in module.__all__:
        thing = getattr(module, name)
        lines = (thing.__doc__ or "").strip().splitlines()
        # pybind11 writes the signature by itself.
        assert len(lines) > inspect.isbuiltin(thing), name


@pytest.mark.parametrize("stub, module", [("__init__", _native), ("design", _native.design),
                                          ("kernel", _native.kernel)])
def test_the_stubs_name_what_is_there(stub, module):
    tree = ast.parse((ROOT / f"python/farrow/_native/{stub}.pyi").read_text())
    named = {node.name for node in tree.body if isinstance(node, (ast.ClassDef, ast.FunctionDef))}
    named |= {node.targets[0].id for node in tree.body if isinstance(node, ast.Assign)}
    there = {name for name, thing in vars(module).items() if not inspect.ismodule(thing)}
    assert {name for name in named ^ there if name[0] != "_"} == set()


def stub_methods(name, classes):
    """The parameters of each method of a class in the stubs, inherited ones included."""
    methods = {}
    for base in reversed([base.id for base in classes[name].bases if isinstance(base, ast.Name)]):
        methods.update(stub_methods(base, classes))
    return methods | {node.name: {a.arg for a in node.args.args + node.args.kwonlyargs}
                      for node in classes[name].body
                      if isinstance(node, ast.FunctionDef) and not node.decorator_list}


@pytest.mark.parametrize("module, stubs", [(_native, ["__init__"]),
                                           (_native.kernel, ["__init__", "kernel"])])
def test_the_stubs_have_the_parameters_that_pybind11_hides_from_stubtest(module, stubs):
    classes = {node.name: node for stub in stubs
               for node in ast.parse((ROOT / f"python/farrow/_native/{stub}.pyi").read_text()).body
               if isinstance(node, ast.ClassDef)}
    for name, bound in inspect.getmembers(module, inspect.isclass):
        for method, parameters in stub_methods(name, classes).items():
            signature = getattr(bound, method).__doc__.splitlines()[0]
            assert set(re.findall(r"[( ](\w+): ", signature)) == parameters, signature
