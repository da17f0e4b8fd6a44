# SPDX-License-Identifier: GPL-3.0-or-later
label: Farrow Delay
text: {rate_a: edge_rate, rate_b: edge_rate}

arguments:
- type
- {id: delay, label: Delay (samples), dtype: real, default: '0.5', options: ['0.25', '0.5', '0.75']}
- {id: max_delay, label: Largest Delay (samples), dtype: real, default: '100'}
- filter
options:
- - ramp
  - {id: keep_tail, label: Keep Tail, category: Advanced, dtype: bool, default: 'False', hide: part}
  - input_format
  - backend
  - full_scale
  - {use: streams, help: 'Streams: signals that share the delay.'}
  - id: double_delays
    label: Double Delays
    category: Advanced
    dtype: bool
    default: 'False'
    hide: part
    help: 'Double Delays: the delay port takes 64-bit floats. A 32-bit one holds 300,000 samples only to 0.03.'
  - id: derivative
    label: Derivative
    category: Advanced
    dtype: int
    default: '0'
    hide: ${ 'none' if derivative else 'part' }
    asserts: [0 <= derivative <= 4]
    help: "Derivative: 0 for the signal, 1 for its slope per sample, and up to 4 for a higher one."
live: [ramp, delay]

inputs:
- signal_inputs
- {domain: stream, label: delay, dtype: "${ 'f64' if double_delays else 'float' }", optional: true}
- cmd_port
outputs: [signal_ports]

asserts:
- 0 <= max_delay <= 1e7
- abs(delay) <= max_delay

summary: |-
  Delays a signal by any real number of samples, of either sign. Tags move with the signal.
parameter_help: |-
  Delay: may change while running, by variable, by the command delay on the cmd port, or by a farrow_cmd tag. If the delay port is connected, it gives each output's delay instead.
  Largest Delay: how far the delay may go, either way.
  Passband, Stopband: fractions of the sample rate. @{stopband_help}. Edges in Hz need the Sample Rate.
  Ripple: bounds the error at a steady delay. Attenuation: bounds the spurs while it moves.
help:
  ramp: 'Ramp: the samples over which a change of delay is spread.'
  keep_tail: 'Keep Tail: adds as many outputs at the end as the largest delay.'
  length_tag_key: 'Length Tag Key, Bursts by tx_sob/tx_eob: delay each packet or burst alone.'
