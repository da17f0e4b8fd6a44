# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import farrow
from gnuradio.farrow import design
from papers import INF, gain


def panels(figure):
    return {axes.get_title().split()[0].rstrip(","): axes for axes in figure.axes}


def test_the_curves_are_the_filters(tmp_path):
    filters = {"linear": design.lagrange(1), "spline": design.b_spline(3)}
    axes = panels(design.plot(filters, farrow.filter_spec(0.25, None, 50), tmp_path / "f.png"))
    assert (tmp_path / "f.png").read_bytes().startswith(b"\x89PNG")
    for line, (label, f) in zip(axes["Magnitude"].lines, filters.items()):
        freq, levels = line.get_data()
        assert line.get_label().startswith(label)
        assert np.allclose(10 ** (levels / 20), gain(f, freq), atol=1e-9)
    assert list(axes["Magnitude"].lines[2].get_xydata()[2]) == [0.75, -50]
    t, h = axes["Impulse"].lines[0].get_data()
    assert np.allclose(h, 1 - np.abs(t))
    freq, levels = axes["Passband"].lines[0].get_data()
    assert freq[-1] == 0.25 and np.allclose(levels, 40 * np.log10(np.sinc(freq)))
    freq, levels = axes["Branch"].lines[1].get_data()
    assert np.allclose(levels, np.sin(np.pi * freq))
    mu, error = axes["Worst"].lines[0].get_data()
    assert np.allclose(error, np.abs(np.arctan2(mu, 1 - mu) / (np.pi / 2) - mu), atol=1e-7)


@pytest.mark.parametrize("spec", [None, [design.band(0, 0.3, lambda f: f), design.band(1, INF, 0)],
                                  [design.band(0.7, INF, 0)]])
def test_any_filter_and_any_bands(tmp_path, spec):
    filters = [farrow.poly_filter([[0]]), farrow.poly_filter([[1, 2], [3, 4]], 3)]
    assert len(design.plot(filters, spec, tmp_path / "f.svg").axes) == 5
