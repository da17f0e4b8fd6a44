#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Meets one specification in three ways, plots them together, and exports the cheapest."""
from gnuradio import farrow
from gnuradio.farrow import design


def main() -> None:
    spec = farrow.filter_spec(passband=0.4, attenuation_db=80, ripple_db=0.02)
    bands = design.bands(spec)
    filters: dict[str, farrow.poly_filter | farrow.cascade] = {
        "Cheapest single stage": design.lowpass(spec),
        "Through the samples": design.minimax(26, 5, bands, "interpolating"),
        "FIR ×2, then Farrow": design.two_stage([2], [39], 6, 4, bands),
    }
    for name, filter in filters.items():
        print(f"{name}: {design.measure(filter, spec)}")
    design.plot(filters, spec, "filters.png")

    cheapest = filters["FIR ×2, then Farrow"]
    design.save(cheapest, "filter.json")
    print(design.export_c_header(cheapest, "filter.h", bits=18, spec=spec))
    print("Wrote filters.png, filter.json and filter.h")


if __name__ == "__main__":
    main()
