# SPDX-License-Identifier: GPL-3.0-or-later
label: Farrow Bandpass
class: bandpass_${type}
text: {input_type: type.input, output_type: type.output, edge_checker: bandpass}

arguments:
- use: type
  options: [cc, fc, cf, ff]
  option_labels: [Complex to Complex, Float to Complex, Complex to Float, Float to Float]
  option_attributes:
    input: [complex, float, complex, float]
    output: [complex, complex, float, float]
- input_rate
- {use: output_rate, default: samp_rate / 10.0, asserts: ['@{any_ratio}']}
- {id: center_freq, label: Center Frequency (Hz), dtype: real, default: samp_rate / 4.0}
- filter
- id: translate
  label: Move to 0 Hz
  dtype: bool
  default: 'True'
  hide: ${ 'none' if type.output == 'complex' else 'all' }
  before: filter_from
  python: translate=${translate if type.output == 'complex' else False}
  cpp: ${translate if type.output == 'complex' else False}
- id: from_baseband
  label: From Baseband
  dtype: bool
  default: 'False'
  hide: ${ 'part' if type.input == 'complex' else 'all' }
  before: filter_from
  python: from_baseband=${from_baseband if type.input == 'complex' else False}
  cpp: ${from_baseband if type.input == 'complex' else False}
# The fields of modulator_options are one argument in C++, so this writes them all.
- id: modulator
  label: Modulator
  category: Advanced
  dtype: enum
  options: [auto, exact, polynomial]
  hide: part
  after: sample_rate
  python: |-
    % if str(modulator) == 'polynomial':
        modulator_degree=${modulator_degree}, modulator_fit='${modulator_fit}',
    % endif
    % if doppler_file():
        doppler_file=${doppler_file}, carrier_freq=${carrier_freq}, doppler_start=${doppler_start},
    % endif
        modulator='${modulator}',
  cpp: |-
    % if str(modulator) == 'polynomial':
        { "polynomial", ${modulator_degree}, "${modulator_fit}",
    % else:
        { "${modulator}", None, "chebyshev",
    % endif
          "${doppler_file()}", double(${carrier_freq}), double(${doppler_start}) },
- id: modulator_degree
  label: Polynomial Degree
  category: Advanced
  dtype: raw
  default: None
  hide: ${ 'part' if modulator == 'polynomial' else 'all' }
  after: modulator
  python: null
  cpp: null
- id: modulator_fit
  label: Polynomial Fit
  category: Advanced
  dtype: enum
  options: [chebyshev, taylor]
  hide: ${ 'part' if modulator == 'polynomial' else 'all' }
  after: modulator_degree
  python: null
  cpp: null
- id: doppler_file
  label: Doppler File
  category: Doppler
  dtype: file_open
  default: ''
  hide: ${ 'none' if doppler_file else 'part' }
  python: null
  cpp: null
  asserts: ["not (doppler_file and translate and from_baseband and type.input == type.output == 'complex')"]
  help: >-
    Doppler File: corrects a satellite's carrier and clock together. Set Move to 0 Hz to receive, or From Baseband to
    transmit, but not both. Each line has a time, in seconds or as a UTC date, and a range rate in m/s, positive
    when receding.
- id: carrier_freq
  label: Carrier Frequency (Hz)
  category: Doppler
  dtype: real
  default: '0'
  hide: ${ 'none' if doppler_file else 'part' }
  python: null
  cpp: null
  help: "Carrier Frequency: the signal's radio frequency, such as 437.5e6."
- id: doppler_start
  label: Start Time (s)
  category: Doppler
  dtype: real
  default: '0'
  hide: part
  python: null
  cpp: null
  help: >-
    Start Time: leave it at 0 if the stream has rx_time or tx_time tags on the file's clock. Otherwise give
    the time of the first sample, in seconds since 1970. For a live radio that is time.time(), with an Import block for time.

options:
- [rate_options]
live: [ramp, input_rate, output_rate, center_freq, gain]
python_controls: {carrier_freq: '${carrier_freq}'}
more_controls: {python: '@{spec_controls_in_python}', cpp: '@{spec_controls_in_cpp}'}

inputs:
- signal_inputs
- ratio_port
- cmd_port
- {domain: message, id: freq, optional: true}
outputs: [signal_outputs]

summary: |-
  Picks a band and changes the sample rate by any ratio: a tuner with no taps to design, an up-converter to an IF, or a way to choose a Nyquist zone.
parameter_help: |-
  Center Frequency: an offset, of either sign: the signal's frequency less the one that the radio is tuned to. For an undersampled signal it may lie far above either rate. For a float output, the band must be clear of each multiple of half the output rate.
  Move to 0 Hz: as a frequency-translating filter does. rx_freq tags are corrected.
  From Baseband: moves the input's 0 Hz to the center. Set Move to 0 Hz to False with it, or the two cancel.
  Passband, Stopband: on each side of the center, as fractions of the lower rate. @{stopband_help}.
  Filter Object: a lowpass prototype, with segments of one period of the lower rate.
  Modulator: "polynomial" is slower, and shows what hardware without an oscillator would give.
notes: |-
  Retune with continuous phase by variable, by the command center_freq, or by connecting a Qt sink's freq port and double-clicking. With a ramp, the frequency moves in a straight line. A command with the keys time and phase retunes several blocks in step.

  @{see_resampler}
help_in: farrow_resampler
