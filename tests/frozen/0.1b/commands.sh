#!/bin/sh
# SPDX-License-Identifier: GPL-3.0-or-later
# Uses all that release 0.1b added to the command line. Writes to the current folder, and needs
# sox. PYTHON names the interpreter that the module was built for.
set -eux
export FARROW_FFT_PLANNING=estimate

python=${PYTHON:-python3}
helper=$(dirname "$0")/recordings.py

has() { "$python" -c "import importlib.util as u, sys; sys.exit(not u.find_spec('$1'))"; }

# Notes what some outputs must hold, to be checked at the end. See `check` in recordings.py.
expect() { echo "$*" >>expected; }

status() {
    wanted=$1 && shift
    "$@" && got=0 || got=$?
    test "$got" -eq "$wanted"
}

"$python" "$helper" make
: >expected

gr_farrow info in.cf32 in.wav --iq --input-rate 12345 --input-center 145.8M \
    --input-time 2024-05-31T12:00:00Z >told
grep -q 12345 told
gr_farrow info - --input-format sc16 --input-rate 48k <in.cf32 >told
test -s told

# Each raw format and each other name for it, many inputs at a time.
gr_farrow resample complex/* from_complex/ --input-rate 48k --rate 8k --output-format fc64
expect 'from_complex/*64' 26 complex 8000 1000 0.5
gr_farrow resample real/* from_real/ --input-rate 48k --rate 24k/3 --output-format u16
expect 'from_real/*.u16' 8 real 8000 1000 0.5

# What recorders put in names and headers, archives, and a centre that is a radio frequency.
gr_farrow resample timed/* detached.dat from_timed/ --iq --rate 8k --center 145.8005M \
    --output-format sigmf
expect 'from_timed/*.sigmf-meta' 12 complex 8000 500 0.5 145800500 timed
gr_farrow resample tuned/* from_tuned/ --iq --rate 8k -c 145.8005M --output-format sigmf
expect 'from_tuned/*.sigmf-meta' 3 complex 8000 500 0.5 145800500

# Eight bits become sixteen, and edges may be in Hz.
gr_farrow resample in.cu8 told.sigmf-meta --input-rate 48k --input-center 145.8M \
    --input-time 2024-05-31T14:00+02:00 --rate 8k --passband 1.5k --stopband 3000
grep -q ci16_le told.sigmf-meta
expect told.sigmf-meta 1 complex 8000 1000 0.5 145800000 timed

# A WAV file down a pipe, stopped by its edges, in place of a file.
echo old >stopped.cs32
gr_farrow resample - stopped.cs32 --iq --rate 8k --passband 200 --stopband 800 --force <in.wav
expect stopped.cs32 1 complex 8000 0 0
echo old >kept.wav
gr_farrow resample in.wav kept.wav --rate 8k --no-clobber || true
gr_farrow split in.wav '{name}.wav' --iq -c kept=0:8k -n || true
test "$(cat kept.wav)" = old

# A fault in one input does not stop the others. At the same rate, samples keep their values.
status 1 gr_farrow resample missing.cf32 in.cf32 some/ --input-rate 48k --rate 48k -f
cmp in.cf32 some/in.cf32

if has soundfile; then
    gr_farrow resample in.wav sound.flac --rate 24k --encoding s24
    gr_farrow resample sound.flac sound.w64 --rate 16k
    gr_farrow resample sound.w64 sound.ogg --rate 16k
    gr_farrow resample sound.ogg sound.cf32 --iq --rate 8k
    test "$(head -c 4 sound.flac)$(head -c 4 sound.w64)$(head -c 4 sound.ogg)" = fLaCriffOggS
    test "$(wc -c <sound.cf32)" -eq 6400
    expect sound.w64 1 complex 16000 1000 0.5
fi

# two.cf32 has tones at -11.5, 9.8 and 13.7 kHz. The last is outside the narrow channels.
gr_farrow split two.cf32 'cut_{name}.wav' --input-rate 48k --channel low=-12k:12k \
    --channel 10k:8k:3k:2k -c narrow=10k::3k --rate 10k --attenuation 60 --encoding s16 --quiet
expect cut_low.wav 1 complex 12000 500 0.25
expect cut_10000.wav 1 complex 8000 -200 0.25
expect cut_narrow.wav 1 complex 10000 -200 0.25
cat >list.csv <<END
# A comment
name,frequency (MHz),rate,bandwidth,transition,enabled,notes
low,144.988,12k,8k,2k,yes,anything
off,145,8k,,,no,
high,145.01,,,,yes,
END
gr_farrow split two.cf32 '{input}_{index}_{freq}.sigmf-meta' --input-format cf32 --input-rate 48k \
    --list list.csv -r 10k --bandwidth 3k --transition 2k --input-center 145M \
    --input-time 2024-05-31T12:00:00Z --force
expect two_0_144988000.sigmf-meta 1 complex 12000 500 0.25 144988000 timed
expect 'two_*_145010000.sigmf-meta' 1 complex 10000 -200 0.25 145010000 timed
test "$(echo two_*.sigmf-meta | wc -w)" -eq 2
printf '145.8005M;8k\n' >bare.csv
gr_farrow split a.sigmf-meta timed/auxi.wav parts/ --iq -l bare.csv --output-format cf32
expect 'parts/*_145800500.cf32' 2 complex 8000 500 0.5

# Filters from other programs. Each is a linear interpolator.
printf '%s\n' 1 2 3 4 5 6 7 8 7 6 5 4 3 2 1 >taps.txt
printf '0|1\n1|-1\n' >table.txt
gr_farrow resample in.cf32 linear_1.cf32 --input-rate 48k --rate 60k --filter taps.txt --phases 8
gr_farrow design --load table.txt --variable mu --rows segments --delimiter '|' --save linear.json \
    --rate 48k --passband 2.4k --stopband 45.6k --attenuation 40 --ripple 1
gr_farrow resample in.cf32 linear_2.cf32 --input-rate 48k --rate 60k --filter linear.json
gr_farrow resample in.cf32 linear_3.cf32 --input-rate 48k --rate 60k --filter table.txt \
    --variable mu --rows segments --delimiter '|'
expect 'linear_*.cf32' 3 complex 60000 1000 0.5
gr_farrow design --load taps.txt --phases 8 --save fitted.json
grep -q poly_filter fitted.json

if has distributed; then
    gr_farrow resample in.wav shared.cf32 --iq --rate 8k --workers 1
    "$python" "$helper" with_scheduler \
        gr_farrow split in.wav shared.cf32 --iq -c a=500:8k --scheduler
    expect shared.cf32 1 complex 8000 1000 0.5
    expect shared_a.cf32 1 complex 8000 500 0.5
fi
# An option that could not be parsed would give 2.
status 1 gr_farrow split missing.wav out.wav -c 0:8k -j 1

"$python" "$helper" check <expected
