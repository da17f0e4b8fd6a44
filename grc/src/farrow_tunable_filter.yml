# SPDX-License-Identifier: GPL-3.0-or-later
label: Farrow Filter
class: tunable_filter_${type}
text:
  input_type: type.input
  output_type: type.output
  edge_checker: cutoffs
  has_one: str(unseen(kind)) in ('lowpass', 'highpass')

arguments:
- use: type
  options: [cc, ff, fc]
  option_labels: [Complex, Float, Float to Complex]
  option_attributes:
    input: [complex, float, float]
    output: [complex, float, complex]
- {id: input_rate, label: Sample Rate (Hz), dtype: real, default: samp_rate, after: kind}
- id: kind
  label: Kind
  dtype: enum
  options: [lowpass, highpass, bandpass, bandstop, complex_bandpass]
  option_labels: [Low pass, High pass, Band pass, Band reject, 'Band pass, one side']
  python: "'${kind}'"
  cpp: '"${kind}"'
# This writes the next two as well.
- id: cutoff
  label: Cutoff (Hz)
  dtype: real
  default: samp_rate / 8.0
  hide: ${ 'none' if kind in ('lowpass', 'highpass') else 'all' }
  python: ${cutoff if @{has_one} else '(%s, %s)' % (low_cutoff, high_cutoff)}
  cpp: ${cutoff if @{has_one} else '{ double(%s), double(%s) }' % (low_cutoff, high_cutoff)}
- &band
  id: low_cutoff
  label: Low Cutoff (Hz)
  dtype: real
  default: samp_rate / 16.0
  hide: ${ 'all' if kind in ('lowpass', 'highpass') else 'none' }
  python: null
  cpp: null
- {<<: *band, id: high_cutoff, label: High Cutoff (Hz), default: samp_rate / 8.0}
- {id: transition, label: Transition Width (Hz), dtype: real, default: samp_rate / 50.0}
- id: output_rate
  label: Output Rate (Hz)
  dtype: raw
  default: None
  hide: ${ 'part' if output_rate is None else 'none' }
  python: ${str(output_rate) or 'None'}
- {id: attenuation_db, label: Attenuation (dB), dtype: real, default: '80', hide: part}
- {id: ripple_db, label: Ripple (dB), dtype: real, default: '0.1', hide: part}
- gain
options:
- [ramp, streams, keep_ringing, input_format, backend, output_format, full_scale]
live: [ramp, input_rate, transition, attenuation_db, ripple_db, gain]
more_controls:
  python: >-
    'output_rate': (${str(output_rate) or 'None'}) or ${input_rate},
    'cutoff': ${cutoff if @{has_one} else '(%s, %s)' % (low_cutoff, high_cutoff)}
  cpp: >-
    { "output_rate", ${input_rate if str(output_rate) in ('', 'None') else output_rate} },
    { "cutoff", ${cutoff if @{has_one}
    else 'std::vector{ double(%s), double(%s) }' % (low_cutoff, high_cutoff)} }

inputs: [signal_inputs, cmd_port]
outputs: [signal_outputs]

summary: |-
  A low pass, high pass, band pass or band reject filter of any width, with no delay. A narrow one costs no more than a wide one, and its edges can be on sliders.
parameter_help: |-
  Kind: the first four act at both signs of frequency. "Band pass, one side" passes only the band between its cutoffs, which may be negative, and leaves it where it is.
  Cutoff: the middle of a skirt, as in GNU Radio's filters. The gain there is a half.
  Transition Width: of each skirt, from flat to fully stopped. Down to a millionth of the rate.
  Output Rate: None keeps the rate. Any other may be given, such as samp_rate / 10. A band that it cannot hold is narrowed, with a warning.
  Attenuation: how far down the stopband is. GNU Radio's Hamming window gives 53 dB.
notes: |-
  Every number here may change while running, with no click: by variable, by a dict or pair on the cmd port, or by a farrow_cmd tag. The keys are cutoff, transition, gain, input_rate and output_rate. A band's cutoff is a pair, as in {"cutoff": (300, 2700)}.

  The other options are those of the Farrow Resampler.
help_in: farrow_resampler
