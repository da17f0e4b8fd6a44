#!/bin/sh
# SPDX-License-Identifier: GPL-3.0-or-later
# Uses all of release 0.1's command line. Writes to the current folder, and needs sox.
# PYTHON names the interpreter that the module was built for.
set -eux

bytes() { test "$(wc -c <"$1")" -eq "$2"; }

# Whether two signals are alike to 0.03, from 20 to 80 ms. Each is a file after its sox options.
# shellcheck disable=SC2086
alike() {
    sox -m -v 1 $1 -v -1 $2 -n trim 0.02 0.06 stat 2>&1 |
        awk '/^M(ax|in)imum amplitude/ { n += $3 < 0.03 && $3 > -0.03 } END { exit n != 2 }'
}

# A tenth of a second at a rate and a frequency, with I and Q for channels.
tone() { sox -r "$2" -c 2 -n -b 16 "$1" synth 0.1 sine "$3" 0 25 sine "$3" vol 0.5; }

status() {
    expected=$1 && shift
    "$@" && got=0 || got=$?
    test "$got" -eq "$expected"
}

gr_farrow --version | grep '[0-9]\.[0-9]'
"${PYTHON:-python3}" -m gnuradio.farrow --help | grep resample
gr_farrow resample -h | grep -e --rate
status 2 gr_farrow resample --no-such-option
status 1 gr_farrow resample missing.wav out.wav --rate 8k

gr_farrow design --passband 0.2 --stopband 0.7 --attenuation 60 --ripple 0.1 --save lowpass.json
gr_farrow design --load lowpass.json --plot lowpass.svg --header lowpass.h --bits 16 --name mine
grep -q '<svg' lowpass.svg
grep -q 'int16_t mine_coefficients' lowpass.h
gr_farrow design --method lowpass --passband 0.2 --attenuation 40 -o lowpass.csv
test -s lowpass.csv

# Designs a filter of degree 3, which has four rows of coefficients.
cubic() {
    gr_farrow design --degree 3 --passband 0.2 --attenuation 40 -o cubic.csv "$@"
    test "$(grep -c '^-\{0,1\}[0-9]' cubic.csv)" -eq 4
    rm cubic.csv
}
cubic --segments 6 --constraint none
cubic --segments 6 --method minimax --constraint continuous
cubic --segments 6 --method minimax --constraint interpolating
cubic --segments 6 --method least_squares --constraint smooth
cubic --segments 8 --method root_raised_cosine --rolloff 0.5
cubic --segments 8 --method windowed_sinc
cubic --method lagrange
gr_farrow design --method b_spline --degree 3 -o spline.json
grep -q '"cascade"' spline.json

tone in.wav 48k 1000
tone 44k.wav 44100 1000
tone 8k.wav 8k 1000
tone moved.wav 8k 1500

gr_farrow resample in.wav out.wav --rate 44.1k --encoding s24
test "$(soxi -s out.wav) $(soxi -r out.wav) $(soxi -b out.wav)" = "4410 44100 24"
alike out.wav 44k.wav
gr_farrow resample in.wav out.rf64 -r 8000 -q --output-format rf64 --encoding f64 \
    --filter lowpass.json
test "$(head -c 4 out.rf64)" = RF64
gr_farrow resample out.rf64 out.any -r 44100 --input-format rf64 --output-format wav --encoding s32
alike "-t wav out.any" 44k.wav

convert() {
    gr_farrow resample --quiet --passband 0.25 --stopband 0.7 --attenuation 60 --ripple 0.1 "$@"
}
convert in.wav a.sigmf-meta --iq --input-format wav --rate 0.024M --encoding u32
bytes a.sigmf-data 19200
convert a.sigmf-meta b --rate 16e3 --input-format sigmf --output-format sigmf --encoding u16
bytes b.sigmf-data 6400
convert b.sigmf-meta c.sigmf-meta --rate 8k --center -0.5k --encoding s8
grep -q '"core:sample_rate": *8000' c.sigmf-meta
alike "-t s8 -r 8k -c 2 c.sigmf-data" moved.wav

convert in.wav - --iq --rate 24k -c -500 --output-format cf32 --encoding f32 |
    convert - - --input-format cf32 --input-rate 24k --rate 16k --output-format cs16 |
    convert - - --input-format cs16 --input-rate 16k --rate 12k --output-format cs8 |
    convert - - --input-format cs8 --input-rate 12k --rate 10k --output-format cu8 --encoding u8 |
    convert - out.cs16 --input-format cu8 --input-rate 10k --rate 8k --encoding s16
bytes out.cs16 3200
alike "-t s16 -L -r 8k -c 2 out.cs16" moved.wav

sox in.wav -t s16 -L - remix 1 |
    convert - - --input-format s16 --input-rate 48k --rate 16k --output-format f32 |
    convert - out.any --input-format f32 --input-rate 16k --rate 8k --output-format s16
bytes out.any 1600
sox 8k.wav mono.wav remix 1
alike "-t s16 -L -r 8k -c 1 out.any" mono.wav
