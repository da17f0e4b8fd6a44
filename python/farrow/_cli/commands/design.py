# SPDX-License-Identifier: GPL-3.0-or-later
"""Designs or loads a filter, measures it, and plots or exports it."""
from __future__ import annotations

import argparse
from pathlib import Path

from ... import design
from ..._native import cascade, filter_spec, poly_filter
from .. import options
from ..files import identities, refuse_overwriting

# What each method needs beside the specification.
SIZE = ["segments", "degree"]
METHODS: dict[str, list[str]] = {
    "lowpass": [], "two_stage": [], "minimax": SIZE, "least_squares": SIZE,
    "lagrange": ["degree"], "b_spline": ["degree"], "root_raised_cosine": SIZE,
    "windowed_sinc": SIZE}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--method", choices=METHODS, metavar="NAME",
                        help=f"{', '.join(METHODS)}; default: lowpass, the cheapest that meets the "
                             "specification, or minimax if a size is given")
    parser.add_argument("--segments", type=int, metavar="N",
                        help="the length of the filter, in samples of the lower rate")
    parser.add_argument("--degree", type=int, metavar="M", help="of each segment's polynomial")
    parser.add_argument("--constraint", default="none", metavar="NAME",
                        help="continuous, interpolating, smooth or smooth_slope; for minimax and "
                             "least_squares")
    parser.add_argument("--rolloff", type=float, default=0.35,
                        help="of a root raised cosine; default: 0.35")
    parser.add_argument("--load", type=Path, metavar="FILE", help="take a saved filter instead")
    options.add_spec(parser, 0.4, None, 80, 0.1)
    parser.add_argument("--rate", type=options.rate,
                        help="the lower sample rate, for edges in Hz")
    parser.add_argument("--mu-bits", type=int, choices=range(25), metavar="BITS",
                        help="measure it with only so many bits of mu, as in hardware")
    options.add_filter_file(parser)
    outputs = parser.add_argument_group("outputs")
    outputs.add_argument("-o", "--save", type=Path, metavar="FILE",
                         help="JSON, or by its name CSV, .npy, or with --phases .coe")
    outputs.add_argument("--plot", type=Path, metavar="FILE", help="PNG, PDF or SVG by its name")
    outputs.add_argument("--header", type=Path, metavar="FILE", help="a C header")
    outputs.add_argument("--bits", type=int, help="of the header's integers; default: floats")
    outputs.add_argument("--name", default="farrow", help="of the header's arrays")


def make(given: argparse.Namespace, spec: filter_spec) -> poly_filter | cascade:
    sized = given.segments is not None or given.degree is not None
    method = given.method or ("minimax" if sized else "lowpass")
    for name in SIZE:
        if (getattr(given, name) is None) == (name in METHODS[method]):
            verb = "needs" if name in METHODS[method] else "takes no"
            raise ValueError(f"{method} {verb} --{name}")
    arguments = [getattr(given, name) for name in METHODS[method]]
    if any(abs(size) >= 2**31 for size in arguments):
        raise ValueError(f"the size {max(arguments, key=abs)} is out of range")
    if method in ("minimax", "least_squares"):
        arguments += [design.bands(spec), given.constraint]
    elif given.constraint != "none":
        raise ValueError(f"{method} takes no --constraint")
    arguments += {"lowpass": [spec], "two_stage": [spec],
                  "root_raised_cosine": [given.rolloff]}.get(method, [])
    made: poly_filter | cascade = getattr(design, method)(*arguments)
    return made


def run(given: argparse.Namespace) -> None:
    spec = options.spec_of(given, given.rate)
    if given.bits is not None and not given.header:
        raise ValueError("--bits needs --header")
    if given.load and (given.method or given.segments or given.degree):
        raise ValueError("--load takes no method or size")
    if given.load:
        refuse_overwriting(identities([given.load]),
                           filter(None, [given.save, given.plot, given.header]))
    phases = given.phases if given.save and given.save.suffix.lower() == ".coe" else None
    if phases and not given.load:
        given.phases = None
    made = options.filter_file(given.load, given) or make(given, spec)
    if isinstance(made, filter_spec):
        spec, made = made, design.lowpass(made)

    table = made.filter if isinstance(made, cascade) else made
    for factor, taps in made.stages if isinstance(made, cascade) else []:
        print(f"FIR stage: factor {factor}, {len(taps)} taps")
    print(f"{table.segments} segments of degree {table.degree}")
    reached = design.measure(made, spec, mu_bits=given.mu_bits)
    meets = reached.attenuation_db >= spec.attenuation_db and reached.ripple_db <= spec.ripple_db
    print(f"{reached}\n{'Meets' if meets else 'Misses'} {spec}")
    if given.header:
        exported = design.export_c_header(made, given.header, given.name, given.bits, spec)
        print(exported)
    if given.plot:
        design.plot(made, spec, given.plot)
    if given.save:
        with options.naming_options():
            design.save(made, given.save, phases=phases)
