// SPDX-License-Identifier: GPL-3.0-or-later
// The polyphase filters of a filter bank. See loops.h.

/// `Frames` windows at once, which share each load of the taps.
template <size_t Frames>
HWY_INLINE size_t
fold_frames(const tap_rows& taps, const fold_frame* frames, size_t first, size_t count)
{
    for (; first + Frames <= count; first += Frames) {
        const fold_frame* frame = frames + first;
        for (size_t i = 0; i < taps.floats; i += lanes) {
            vec sum[Frames];
            const float* x[Frames];
            HWY_UNROLL(8)
            for (size_t f = 0; f < Frames; ++f) {
                x[f] = frame[f].x;
                sum[f] = hn::Zero(df);
            }
            const float* gain = taps.data + i;
            for (size_t at = i; at < taps.rows * taps.pitch;
                 at += taps.pitch, gain += taps.stride) {
                const vec gains = load_once(gain);
                HWY_UNROLL(8)
                for (size_t f = 0; f < Frames; ++f) {
                    sum[f] = hn::MulAdd(gains, hn::LoadU(df, x[f] + at), sum[f]);
                }
            }
            HWY_UNROLL(8)
            for (size_t f = 0; f < Frames; ++f) {
                if (frame[f].keep !=
                    0) { // last, so that small terms are not lost beside it
                    sum[f] = hn::MulAdd(hn::LoadU(df, frame[f].sums + i),
                                        hn::Set(df, frame[f].keep), sum[f]);
                }
                hn::StoreU(sum[f], df, frame[f].sums + i);
            }
        }
    }
    return first;
}

inline void run_fold(const tap_rows& taps, const fold_frame* frames, size_t count)
{
    size_t done = fold_frames<8>(taps, frames, 0, count);
    done = fold_frames<2>(taps, frames, done, count);
    fold_frames<1>(taps, frames, done, count);
}

inline void run_spread(const tap_rows& taps, const float* x, float gain, float* sums)
{
    for (size_t row = 0; row < taps.rows; ++row, sums += taps.floats) {
        const float* gains = taps.data + row * taps.stride;
        const auto added = [&](size_t i) HWY_ATTR {
            return hn::MulAdd(hn::Mul(hn::LoadU(df, x + i), hn::Set(df, gain)),
                              hn::LoadU(df, gains + i), hn::LoadU(df, sums + i));
        };
        size_t i = 0;
        for (; i + lanes <= taps.floats; i += lanes) {
            hn::StoreU(added(i), df, sums + i);
        }
        if (i < taps.floats) {
            store_first(added(i), taps.floats - i, sums + i);
        }
    }
}
