# SPDX-License-Identifier: GPL-3.0-or-later
label: Farrow Resampler

arguments:
- type
- input_rate
- {use: output_rate, default: samp_rate * 1.25, asserts: ['@{any_ratio}']}
- filter
options:
- [rate_options]
live: [ramp, input_rate, output_rate, gain]
more_controls: {python: '@{spec_controls_in_python}', cpp: '@{spec_controls_in_cpp}'}

inputs: [signal_inputs, ratio_port, cmd_port]
outputs: [signal_outputs]

summary: |-
  Changes the sample rate by any ratio from 1e-6 to 1e6, with no delay and no lost tail. It designs its own filters and picks the fastest chain that meets the specification.
parameter_help: |-
  Passband, Stopband: fractions of the lower rate. @{stopband_help}. None lets aliases into the transition band only, and half the rate lets in none.
  Attenuation: how far down every image, alias and spur is. Ripple: peak to peak.
  Filter Object: the id of a Farrow Filter Design block, or any farrow.filter_spec, poly_filter or cascade. The last two run as given, with segments of one input sample.
notes: |-
  Both rates, the edges and the gain may change while running: by variable, by a dict or pair on the cmd port, or by a farrow_cmd tag. The keys are input_rate, output_rate, ramp, shift_time, gain, and passband and stopband in Hz. Tags land on the nearest output, with rx_time, tx_time and rx_rate corrected.
help:
  sample_rate: 'True Input Rate: for time tags, if Input Rate is not in Hz and no rx_rate tag comes.'
