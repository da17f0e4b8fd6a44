# SPDX-License-Identifier: GPL-3.0-or-later
id: farrow_synthesizer
label: Farrow Synthesizer
category: '[Farrow]'
flags: [python, cpp]

parameters:
- {id: input_rate, label: Channel Rate (Hz), dtype: real, default: samp_rate / 8.0}
- {id: channel_spacing, label: Channel Spacing (Hz), dtype: real, default: samp_rate / 8.0}
- {id: output_rate, label: Output Rate (Hz), dtype: real, default: samp_rate}
- {id: channels, label: Channels, dtype: int_vector, default: '[-1, 0, 1]'}
- {id: grid_offset, label: Grid Offset (Hz), dtype: real, default: '0', hide: part}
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
- {id: vector_port, label: Vector Port, category: Advanced, dtype: bool, default: 'False', hide: part}
- id: structure
  label: Structure
  category: Advanced
  dtype: enum
  options: [auto, expanded, prolonged, transposed]
  hide: part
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
- {domain: stream, dtype: complex, vlen: '${ len(channels) if vector_port else 1 }',
   multiplicity: '${ 1 if vector_port else len(channels) }'}
- {domain: message, id: cmd, optional: true}

outputs:
- {domain: stream, dtype: complex}

asserts:
- ${ input_rate > 0 and output_rate > 0 }
- ${ 2 * channel_spacing <= output_rate <= 65536 * channel_spacing }
- ${ len(channels) > 0 }
- ${ max(channels) * channel_spacing + grid_offset <= output_rate * 0.5000001 }
- ${ min(channels) * channel_spacing + grid_offset >= output_rate * -0.5000001 }
- ${ filter_from != 'spec' or 0.01 <= passband <= 0.49 }
- ${ filter_from != 'spec' or stopband is None or passband + 0.00999999 <= stopband <= 1.00000001 - passband }
- ${ filter_from != 'spec' or 20 <= attenuation_db <= 130 }
- ${ filter_from != 'spec' or 0.001 <= ripple_db <= 3 }
- ${ filter_from == 'spec' or filter.__class__.__name__ in ('filter_spec', 'poly_filter', 'cascade') }
- ${ sample_rate is None or sample_rate > 0 }

templates:
  imports: from gnuradio import farrow
  make: |-
    farrow.synthesizer_cc(
        ${input_rate}, ${channel_spacing}, ${output_rate}, (${channels}),
    % if str(filter_from) == 'spec':
        farrow.filter_spec(${passband}, ${stopband}, ${attenuation_db}, ${ripple_db}),
    % else:
        ${filter},
    % endif
        grid_offset=${grid_offset}, structure='${structure}', vector_port=${vector_port},
        length_tag_key=${length_tag_key}, burst_tags=${burst_tags}, keep_ringing=${keep_ringing},
        sample_rate=${sample_rate})
  callbacks:
  - set_channels((${channels}))

cpp_templates:
  includes: ['#include <gnuradio/farrow/filter_bank.h>']
  declarations: gr::farrow::synthesizer_cc::sptr ${id};
  make: |-
    this->${id} = gr::farrow::synthesizer_cc::make(
        ${input_rate}, ${channel_spacing}, ${output_rate},
        ${channels if str(channels).isidentifier() else '{ %s }' % ', '.join(map(str, channels()))},
    % if str(filter_from) == 'spec':
        gr::farrow::filter_spec(${passband}, ${stopband}, ${attenuation_db}, ${ripple_db}),
    % else:
        ${filter},
    % endif
        { double(${grid_offset}), "${structure}", ${vector_port}, ${keep_ringing} },
        { "${length_tag_key()}", ${burst_tags}, ${sample_rate}, False });
  callbacks:
  - set_channels(${channels})
  packages: [gnuradio-farrow]
  link: ['gnuradio::gnuradio-farrow']
  translations: {'True': 'true', 'False': 'false', 'None': 'std::nullopt'}

documentation: |-
  Puts each input on its listed channel of one wide signal. It is the dual of the Farrow Channelizer, and has its options.

  Channels: signed numbers, one port each. Channel c is centered on c * spacing + grid offset.
  Passband, Stopband: fractions of the lower of the spacing and the channel rate.

  The tags of all inputs are merged. To undo a channelizer, run the channels at twice their spacing, and give both blocks farrow.design.reconstruction_prototype() as their Filter Object.

file_format: 1
