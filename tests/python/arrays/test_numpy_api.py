# SPDX-License-Identifier: GPL-3.0-or-later
import threading
import tracemalloc

import numpy as np
import pytest
from gnuradio import farrow
from reference import assert_close, noise, whole


@pytest.mark.parametrize("given, dtype", [
    ([1, 2, 3, -4], np.float32), ((1.5, 2.5), np.float32), ([1j, 2], np.complex64),
    (np.arange(40.0), np.float32), (np.arange(40, dtype=np.int16) * 800, np.float32),
    (np.arange(80, dtype=np.float32)[::-2], np.float32), (np.arange(9, dtype=">f4"), np.float32),
    (np.arange(40) * 1j, np.complex64), (np.array([True, False]), np.float32), ([], np.float32),
    (np.frombuffer(bytes(range(41)), np.float32, offset=1), np.float32)])
def test_inputs_of_any_type_and_layout(given, dtype):
    expected = farrow.resample(np.array(given, dtype), 2, 3)
    kernel = (farrow.kernel.resampler_ff if dtype is np.float32 else farrow.kernel.resampler_cc)
    for y in [farrow.resample(given, 2, 3), whole(kernel(2, 3), given)]:
        assert y.dtype == dtype
        assert_close(y, expected)


def test_integers_are_not_scaled():
    y = farrow.resample(np.full(100, 20000, np.int16), 2, 3)
    assert y[75] == pytest.approx(20000, rel=0.01)


@pytest.mark.parametrize("axis", [0, 1, 2, -1, -3])
def test_axis(axis):
    x = noise(4 * 5 * 30).reshape(4, 5, 30)
    assert_close(farrow.resample(x, 3, 7, axis=axis),
                 np.apply_along_axis(farrow.resample, axis, x, 3, 7))


def test_empty_axes():
    assert farrow.resample(np.zeros((0, 10)), 1, 2).shape == (0, 20)
    assert farrow.resample(np.zeros((3, 0)), 1, 2).shape == (3, 0)


def test_results_are_new_arrays():
    kernel = farrow.kernel.resampler_ff(1, 1, streams=2)
    x = np.ones((2, 100), np.float32)
    first = kernel.process(x)
    saved = first.copy()
    kernel.process(-x)
    assert np.array_equal(first, saved) and first.flags.c_contiguous and first.flags.owndata


def test_reset_forgets_the_signal():
    kernel = farrow.kernel.decimator_cc(5, 1)
    kernel.process(noise(333, 1))
    kernel.reset()
    assert_close(whole(kernel, noise(500)), whole(farrow.kernel.decimator_cc(5, 1), noise(500)))


def test_an_input_that_is_ready_is_not_copied():
    x = noise(1_000_000)
    kernel = farrow.kernel.resampler_cc(100, 1)
    tracemalloc.start()
    farrow.resample(x, 100, 1)
    kernel.process(x)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < x.nbytes / 10


@pytest.mark.parametrize("how", ["resample", "process"])
def test_other_threads_run_meanwhile(how):
    # The helper can change the input in the middle of a call only if the GIL is released.
    x = np.zeros(4_000_000, np.float32)
    done = threading.Event()

    def scribble():
        while not done.is_set():
            x[::100_000] = x[0] + 1

    helper = threading.Thread(target=scribble)
    helper.start()
    one_tap = farrow.poly_filter([[1]])
    convert = {"resample": lambda: farrow.resample(x, 1, 1, one_tap),
               "process": lambda: whole(farrow.kernel.resampler_ff(1, 1, one_tap), x)}[how]
    changed = any(np.ptp(convert()[::100_000]) > 0 for _ in range(200))
    done.set()
    helper.join()
    assert changed


def test_threads_that_share_a_kernel_run_one_at_a_time():
    kernel = farrow.kernel.resampler_cc(1, 3)
    counts = []

    def feed():
        counts.extend(len(kernel.process(np.ones(5000))) for _ in range(50))

    threads = [threading.Thread(target=feed) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sum(counts) + len(kernel.flush()) == 3 * 150 * 5000
