# SPDX-License-Identifier: GPL-3.0-or-later
id: farrow_delay
label: Farrow Delay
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
- {id: delay, label: Delay (samples), dtype: real, default: '0.5'}
- {id: max_delay, label: Largest Delay (samples), dtype: real, default: '100'}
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
- {id: ramp, label: Ramp (samples), category: Advanced, dtype: real, default: '0', hide: part}
- {id: keep_tail, label: Keep Tail, category: Advanced, dtype: bool, default: 'False', hide: part}
- {id: length_tag_key, label: Length Tag Key, category: Advanced, dtype: string, default: '', hide: part}
- id: burst_tags
  label: Bursts by tx_sob/tx_eob
  category: Advanced
  dtype: bool
  default: 'False'
  hide: part
- {id: sample_rate, label: True Input Rate (Hz), category: Advanced, dtype: raw, default: None, hide: part}

inputs:
- {domain: stream, dtype: '${ type }'}
- {domain: stream, label: delay, dtype: float, optional: true}
- {domain: message, id: cmd, optional: true}

outputs:
- {domain: stream, dtype: '${ type }'}

asserts:
- ${ 0 <= max_delay <= 1e7 }
- ${ abs(delay) <= max_delay }
- ${ ramp >= 0 }
- ${ filter_from != 'spec' or 0.01 <= passband <= 0.49 }
- ${ filter_from != 'spec' or stopband is None or passband + 0.00999999 <= stopband <= 1.00000001 - passband }
- ${ filter_from != 'spec' or 20 <= attenuation_db <= 130 }
- ${ filter_from != 'spec' or 0.001 <= ripple_db <= 3 }
- ${ filter_from == 'spec' or filter.__class__.__name__ in ('filter_spec', 'poly_filter', 'cascade') }
- ${ sample_rate is None or sample_rate > 0 }

templates:
  imports: from gnuradio import farrow
  make: |-
    farrow.delay_${type.suffix}(
        ${delay}, ${max_delay},
    % if str(filter_from) == 'spec':
        farrow.filter_spec(${passband}, ${stopband}, ${attenuation_db}, ${ripple_db}),
    % else:
        ${filter},
    % endif
        ramp=${ramp}, keep_tail=${keep_tail},
        length_tag_key=${length_tag_key}, burst_tags=${burst_tags}, sample_rate=${sample_rate})
  callbacks:
  - set_ramp(${ramp})
  - set_delay(${delay})

cpp_templates:
  includes: ['#include <gnuradio/farrow/delay.h>']
  declarations: gr::farrow::delay_${type.suffix}::sptr ${id};
  make: |-
    this->${id} = gr::farrow::delay_${type.suffix}::make(
        ${delay}, ${max_delay},
    % if str(filter_from) == 'spec':
        gr::farrow::filter_spec(${passband}, ${stopband}, ${attenuation_db}, ${ripple_db}),
    % else:
        ${filter},
    % endif
        { double(${ramp}), ${keep_tail} },
        { "${length_tag_key()}", ${burst_tags}, ${sample_rate}, False });
  callbacks:
  - set_ramp(${ramp})
  - set_delay(${delay})
  packages: [gnuradio-farrow]
  link: ['gnuradio::gnuradio-farrow']
  translations: {'True': 'true', 'False': 'false', 'None': 'std::nullopt'}

documentation: |-
  Delays a signal by any real number of samples, of either sign. Tags move with the signal.

  Delay: may change while running, by variable, by the command delay on the cmd port, or by a farrow_cmd tag. If the delay port is connected, it gives each output's delay instead.
  Largest Delay: how far the delay may go, either way.
  Passband, Stopband: fractions of the sample rate. A stopband of None means 1 - passband.
  Ripple: bounds the error at a steady delay. Attenuation: bounds the spurs while it moves.

  On the Advanced tab:
  Ramp: the samples over which a change of delay is spread.
  Keep Tail: adds as many outputs at the end as the largest delay.
  Length Tag Key, Bursts by tx_sob/tx_eob: delay each packet or burst alone.
  True Input Rate: for time tags, if no rx_rate tag comes.

file_format: 1
