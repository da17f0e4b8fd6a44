# SPDX-License-Identifier: GPL-3.0-or-later
id: farrow_decimator
label: Farrow Decimator
category: '[Farrow]'
flags: [python, cpp]

parameters:
- id: type
  label: Type
  dtype: enum
  options: [complex, float]
  option_labels: [Complex, Float]
  option_attributes: {suffix: [cc, ff]}
  hide: part
- {id: input_rate, label: Input Rate (Hz), dtype: real, default: samp_rate}
- {id: output_rate, label: Output Rate (Hz), dtype: real, default: samp_rate / 10.0}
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

inputs:
- {domain: stream, dtype: '${ type }', multiplicity: '${ streams }'}
- {domain: stream, label: ratio, dtype: float, hide: '${ not ratio_port }'}
- {domain: message, id: cmd, optional: true}

outputs:
- {domain: stream, dtype: '${ type }', multiplicity: '${ streams }'}

asserts:
- ${ input_rate > 0 and output_rate > 0 }
- ${ input_rate * 0.999999e-6 <= output_rate <= input_rate }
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
    farrow.decimator_${type.suffix}(
        ${input_rate}, ${output_rate},
    % if str(filter_from) == 'spec':
        farrow.filter_spec(${passband}, ${stopband}, ${attenuation_db}, ${ripple_db}),
    % else:
        ${filter},
    % endif
        rate_range=${rate_range}, ramp=${ramp}, streams=${streams}, ratio_port=${ratio_port},
        length_tag_key=${length_tag_key}, burst_tags=${burst_tags}, keep_ringing=${keep_ringing},
        sample_rate=${sample_rate}, follow_rx_rate=${follow_rx_rate})
  callbacks:
  - set_ramp(${ramp})
  - set_rates(${input_rate}, ${output_rate})

cpp_templates:
  includes: ['#include <gnuradio/farrow/decimator.h>']
  declarations: gr::farrow::decimator_${type.suffix}::sptr ${id};
  make: |-
    this->${id} = gr::farrow::decimator_${type.suffix}::make(
        ${input_rate}, ${output_rate},
    % if str(filter_from) == 'spec':
        gr::farrow::filter_spec(${passband}, ${stopband}, ${attenuation_db}, ${ripple_db}),
    % else:
        ${filter},
    % endif
        { double(${rate_range}), double(${ramp}), ${streams}, ${ratio_port}, ${keep_ringing} },
        { "${length_tag_key()}", ${burst_tags}, ${sample_rate}, ${follow_rx_rate} });
  callbacks:
  - set_ramp(${ramp})
  - set_rates(${input_rate}, ${output_rate})
  packages: [gnuradio-farrow]
  link: ['gnuradio::gnuradio-farrow']
  translations: {'True': 'true', 'False': 'false', 'None': 'std::nullopt'}

documentation: |-
  Lowers the sample rate by any ratio from 1 to 1e-6 in the transposed Farrow structure, with no delay and no lost tail. Its cost per input does not grow with the decimation. The Farrow Resampler picks this structure by itself where it is the fastest.

  Passband, Stopband: fractions of the output rate. A stopband of None means 1 - passband.
  Attenuation: how far down every alias is. Ripple: peak to peak.
  Filter Object: a filter to run as given, with segments of one output sample.

  The other options and commands are those of the Farrow Resampler.

file_format: 1
