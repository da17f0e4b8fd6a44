# SPDX-License-Identifier: GPL-3.0-or-later
id: farrow_bandpass
label: Farrow Bandpass
category: '[Farrow]'
flags: [python, cpp]

parameters:
- id: type
  label: Type
  dtype: enum
  options: [cc, fc, cf, ff]
  option_labels: [Complex to Complex, Float to Complex, Complex to Float, Float to Float]
  option_attributes: {input: [complex, float, complex, float], output: [complex, complex, float, float]}
  hide: part
- {id: input_rate, label: Input Rate (Hz), dtype: real, default: samp_rate}
- {id: output_rate, label: Output Rate (Hz), dtype: real, default: samp_rate / 10.0}
- {id: center_freq, label: Center Frequency (Hz), dtype: real, default: samp_rate / 4.0}
- id: translate
  label: Move to 0 Hz
  dtype: bool
  default: 'True'
  hide: ${ 'none' if type.output == 'complex' else 'all' }
- id: from_baseband
  label: From Baseband
  dtype: bool
  default: 'False'
  hide: ${ 'part' if type.input == 'complex' else 'all' }
- id: filter_from
  label: Filter
  dtype: enum
  options: [spec, object]
  option_labels: [From a specification, Given]
  hide: part
- id: passband
  label: Passband
  dtype: real
  default: '0.4'
  hide: ${ 'none' if filter_from == 'spec' else 'all' }
- id: stopband
  label: Stopband
  dtype: raw
  default: None
  hide: ${ 'part' if filter_from == 'spec' else 'all' }
- id: attenuation_db
  label: Attenuation (dB)
  dtype: real
  default: '80'
  hide: ${ 'none' if filter_from == 'spec' else 'all' }
- id: ripple_db
  label: Ripple (dB)
  dtype: real
  default: '0.1'
  hide: ${ 'part' if filter_from == 'spec' else 'all' }
- id: filter
  label: Filter Object
  dtype: raw
  default: None
  hide: ${ 'all' if filter_from == 'spec' else 'none' }
- {id: streams, label: Streams, category: Advanced, dtype: int, default: '1', hide: part}
- {id: rate_range, label: Rate Range, category: Advanced, dtype: real, default: '0.001', hide: part}
- {id: ramp, label: Ramp (samples), category: Advanced, dtype: real, default: '0', hide: part}
- {id: ratio_port, label: Ratio Port, category: Advanced, dtype: bool, default: 'False', hide: part}
- {id: follow_rx_rate, label: Follow rx_rate, category: Advanced, dtype: bool, default: 'False', hide: part}
- {id: length_tag_key, label: Length Tag Key, category: Advanced, dtype: string, default: '', hide: part}
- id: burst_tags
  label: Bursts by tx_sob/tx_eob
  category: Advanced
  dtype: bool
  default: 'False'
  hide: part
- {id: keep_ringing, label: Keep Ringing, category: Advanced, dtype: bool, default: 'False', hide: part}
- {id: sample_rate, label: True Input Rate (Hz), category: Advanced, dtype: raw, default: None, hide: part}
- id: modulator
  label: Modulator
  category: Advanced
  dtype: enum
  options: [auto, exact, polynomial]
  hide: part
- id: modulator_degree
  label: Polynomial Degree
  category: Advanced
  dtype: raw
  default: None
  hide: ${ 'part' if modulator == 'polynomial' else 'all' }
- id: modulator_fit
  label: Polynomial Fit
  category: Advanced
  dtype: enum
  options: [chebyshev, taylor]
  hide: ${ 'part' if modulator == 'polynomial' else 'all' }

inputs:
- {domain: stream, dtype: '${ type.input }', multiplicity: '${ streams }'}
- {domain: stream, label: ratio, dtype: float, hide: '${ not ratio_port }'}
- {domain: message, id: cmd, optional: true}
- {domain: message, id: freq, optional: true}

outputs:
- {domain: stream, dtype: '${ type.output }', multiplicity: '${ streams }'}

asserts:
- ${ input_rate > 0 and output_rate > 0 }
- ${ input_rate * 0.999999e-6 <= output_rate <= input_rate * 1.000001e6 }
- ${ filter_from != 'spec' or 0.01 <= passband <= 0.49 }
- ${ filter_from != 'spec' or stopband is None or passband + 0.00999999 <= stopband <= 1.00000001 - passband }
- ${ filter_from != 'spec' or 20 <= attenuation_db <= 130 }
- ${ filter_from != 'spec' or 0.001 <= ripple_db <= 3 }
- ${ filter_from == 'spec' or filter.__class__.__name__ in ('filter_spec', 'poly_filter', 'cascade') }
- ${ 1 <= streams <= 256 }
- ${ 0 <= rate_range <= 0.5 }
- ${ ramp >= 0 }
- ${ not (ratio_port and length_tag_key) }
- ${ sample_rate is None or sample_rate > 0 }

templates:
  imports: from gnuradio import farrow
  make: |-
    farrow.bandpass_${type}(
        ${input_rate}, ${output_rate}, ${center_freq},
    % if str(filter_from) == 'spec':
        farrow.filter_spec(${passband}, ${stopband}, ${attenuation_db}, ${ripple_db}),
    % else:
        ${filter},
    % endif
        translate=${translate if type.output == 'complex' else False},
        from_baseband=${from_baseband if type.input == 'complex' else False},
    % if str(modulator) == 'polynomial':
        modulator_degree=${modulator_degree}, modulator_fit='${modulator_fit}',
    % endif
        modulator='${modulator}',
        rate_range=${rate_range}, ramp=${ramp}, streams=${streams}, ratio_port=${ratio_port},
        length_tag_key=${length_tag_key}, burst_tags=${burst_tags}, keep_ringing=${keep_ringing},
        sample_rate=${sample_rate}, follow_rx_rate=${follow_rx_rate})
  callbacks:
  - set_ramp(${ramp})
  - set_rates(${input_rate}, ${output_rate})
  - set_center_freq(${center_freq})

cpp_templates:
  includes: ['#include <gnuradio/farrow/bandpass.h>']
  declarations: gr::farrow::bandpass_${type}::sptr ${id};
  make: |-
    this->${id} = gr::farrow::bandpass_${type}::make(
        ${input_rate}, ${output_rate}, ${center_freq},
    % if str(filter_from) == 'spec':
        gr::farrow::filter_spec(${passband}, ${stopband}, ${attenuation_db}, ${ripple_db}),
    % else:
        ${filter},
    % endif
        ${translate if type.output == 'complex' else False},
        ${from_baseband if type.input == 'complex' else False},
    % if str(modulator) == 'polynomial':
        { "polynomial", ${modulator_degree}, "${modulator_fit}" },
    % else:
        { "${modulator}" },
    % endif
        { double(${rate_range}), double(${ramp}), ${streams}, ${ratio_port}, ${keep_ringing} },
        { "${length_tag_key()}", ${burst_tags}, ${sample_rate}, ${follow_rx_rate} });
  callbacks:
  - set_ramp(${ramp})
  - set_rates(${input_rate}, ${output_rate})
  - set_center_freq(${center_freq})
  packages: [gnuradio-farrow]
  link: ['gnuradio::gnuradio-farrow']
  translations: {'True': 'true', 'False': 'false', 'None': 'std::nullopt'}

documentation: |-
  Picks a band and changes the sample rate by any ratio: a tuner with no taps to design, an up-converter to an IF, or a way to choose a Nyquist zone.

  Center Frequency: of either sign, and it may lie far above either rate. For a float output, the band must be clear of each multiple of half the output rate.
  Move to 0 Hz: as a frequency-translating filter does. rx_freq tags are corrected.
  From Baseband: moves the input's 0 Hz to the center.
  Passband, Stopband: on each side of the center, as fractions of the lower rate. A stopband of None means 1 - passband.
  Filter Object: a lowpass prototype, with segments of one period of the lower rate.
  Modulator: "polynomial" is slower, and shows what hardware without an oscillator would give.

  Retune with continuous phase by variable, by the command center_freq, or by connecting a Qt sink's freq port and double-clicking. With a ramp, the frequency moves in a straight line.

  The other options and commands are those of the Farrow Resampler.

file_format: 1
