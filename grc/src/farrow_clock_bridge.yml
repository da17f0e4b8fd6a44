# SPDX-License-Identifier: GPL-3.0-or-later
label: Farrow Clock Bridge

arguments:
- type
- input_rate
- {use: output_rate, asserts: ['@{any_ratio}']}
- id: latency
  label: Latency (s)
  dtype: real
  default: '0.1'
  options: ['0.05', '0.1', '0.15', '0.2', '0.5', '0.8']
- filter
options:
- - id: streams
    label: Streams
    dtype: int
    default: '1'
    hide: part
    asserts: [1 <= streams <= 256]
  - input_format
  - id: input_has_clock
    label: Input Has a Clock
    category: Advanced
    dtype: enum
    options: ['None', 'True', 'False']
    option_labels: [Find out, 'Yes', 'No']
    option_attributes: {cpp: ['std::nullopt', 'true', 'false']}
    hide: part
    python: ${input_has_clock}
    cpp: ${input_has_clock.cpp}
    help: 'Input Has a Clock: yes for a radio or a network stream, which is never held up. No for a file, of which nothing is skipped.'
  - id: output_has_clock
    label: Output Has a Clock
    category: Advanced
    dtype: enum
    options: ['None', 'True', 'False']
    option_labels: [Find out, 'Yes', 'No']
    option_attributes: {cpp: ['std::nullopt', 'true', 'false']}
    hide: part
    python: ${output_has_clock}
    cpp: ${output_has_clock.cpp}
    help: 'Output Has a Clock: yes for a sound card or a transmitter. No for a file or a decoder, which then gets no silence.'
  - backend
  - full_scale
without: [length_tag_key, burst_tags, sample_rate, pause_time]

inputs: [signal_inputs]
outputs:
- signal_ports
- {domain: message, id: status, optional: true}

asserts:
- 0.001 <= latency <= 10
- 100 <= input_rate <= 1e9 and 100 <= output_rate <= 1e9
- batch_time <= latency / 2

summary: |-
  Joins a source and a sink that each have their own clock, such as a radio and a sound card. It measures the two clocks against each other and resamples to match, so the audio never clicks and the delay stays put.
parameter_help: |-
  Input Rate, Output Rate: the nominal ones. The clocks may be up to 2500 ppm apart.
  Latency: the delay that it holds. If that is too small, the console tells a value that will work.
  Streams: signals that stay aligned to the sample, such as 2 for stereo.
  Passband, Stopband: fractions of the lower rate. @{stopband_help}.
notes: |-
  Put it ahead of the sink, with no Throttle between. A volume control or a display may come after it. An Audio Sink needs OK to Block. After a stall or a gap it fades, recovers, and adds a farrow_dropout tag. Once a second, status gives a dict of clock_error_ppm, delay, safe_latency, underruns and overruns.
help:
  buffer_time: 'Buffer Time: how much signal the buffer before the block can hold. It adds no delay.'
  batch_time: 'Batch Time: how long the block may rest between its looks at the sink. More saves CPU time, and takes up that much of the latency.'
