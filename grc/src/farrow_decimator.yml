# SPDX-License-Identifier: GPL-3.0-or-later
label: Farrow Decimator

arguments:
- type
- input_rate
- use: output_rate
  default: samp_rate / 10.0
  asserts: [input_rate * 0.999999e-6 <= output_rate <= input_rate]
- filter
options:
- [rate_options]
live: [ramp, input_rate, output_rate, gain]
more_controls: {python: '@{spec_controls_in_python}', cpp: '@{spec_controls_in_cpp}'}

inputs: [signal_inputs, ratio_port, cmd_port]
outputs: [signal_outputs]

summary: |-
  Lowers the sample rate by any ratio from 1 to 1e-6 in the transposed Farrow structure, with no delay and no lost tail. Its cost per input does not grow with the decimation. The Farrow Resampler picks this structure by itself where it is the fastest.
parameter_help: |-
  Passband, Stopband: fractions of the output rate. @{stopband_help}.
  Attenuation: how far down every alias is. Ripple: peak to peak.
  Filter Object: a filter to run as given, with segments of one output sample.
notes: |-
  @{see_resampler}
help_in: farrow_resampler
