# SPDX-License-Identifier: GPL-3.0-or-later
id: farrow_decimator
label: Farrow Decimator
category: '[Farrow]'
flags: [python]

parameters:
- id: type
  label: Type
  dtype: enum
  options: [complex, float]
  option_labels: [Complex, Float]
  option_attributes:
    suffix: [cc, ff]
  hide: part
- {id: input_rate, label: Input Rate, dtype: real, default: samp_rate}
- {id: output_rate, label: Output Rate, dtype: real, default: samp_rate / 10}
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
- {id: streams, label: Streams, dtype: int, default: '1', hide: part}
- {id: rate_range, label: Rate Range, category: Live Rate, dtype: real, default: '0.001', hide: part}
- {id: ramp, label: Ramp (samples), category: Live Rate, dtype: real, default: '0', hide: part}
- {id: ratio_port, label: Ratio Port, category: Live Rate, dtype: bool, default: 'False', hide: part}
- {id: follow_rx_rate, label: Follow rx_rate, category: Live Rate, dtype: bool, default: 'False', hide: part}
- {id: length_tag_key, label: Length Tag Key, category: Tags, dtype: string, default: '', hide: part}
- {id: burst_tags, label: Bursts by tx_sob/tx_eob, category: Tags, dtype: bool, default: 'False', hide: part}
- {id: keep_ringing, label: Keep Ringing, category: Tags, dtype: bool, default: 'False', hide: part}
- {id: sample_rate, label: True Input Rate (Hz), category: Tags, dtype: raw, default: None, hide: part}

inputs:
- {domain: stream, dtype: '${ type }', multiplicity: '${ streams }'}
- {domain: stream, label: ratio, dtype: float, hide: '${ not ratio_port }'}
- {domain: message, id: cmd, optional: true}

outputs:
- {domain: stream, dtype: '${ type }', multiplicity: '${ streams }'}

asserts:
- ${ input_rate > 0 and output_rate > 0 }
- ${ input_rate * 0.999999e-6 <= output_rate <= input_rate }
- ${ 0.01 <= passband <= 0.49 }
- ${ stopband is None or passband + 0.00999999 <= stopband <= 1.00000001 - passband }
- ${ 20 <= attenuation_db <= 130 }
- ${ 0.001 <= ripple_db <= 3 }
- ${ 1 <= streams <= 256 }
- ${ 0 <= rate_range <= 0.5 }
- ${ ramp >= 0 }
- ${ not (ratio_port and length_tag_key) }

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

documentation: |-
  Lowers the sample rate by any ratio from 1 to 1e-6 in the transposed Farrow structure, with no delay and no lost tail. Its cost per input does not grow with the decimation. The Farrow Resampler picks this structure by itself where it is the fastest.

  Passband, Stopband: fractions of the lower rate. A stopband of None means 1 - passband, which lets aliases into the transition band only; 0.5 lets in none.
  Attenuation: how far down every image, alias and spur is. Ripple: peak to peak.
  Filter Object: the id of a Farrow Filter Design block, or any farrow.filter_spec, poly_filter or cascade. The last two run as given, with segments of one output sample.
  Streams: signals that share one time base.

  Both rates may change while running: by variable, by a dict or pair on the cmd port, or by a farrow_cmd tag. The keys are input_rate, output_rate, ramp and shift_time.
  Rate Range: how far the ratio may move, as a fraction, before new filters are designed.
  Ramp: the input samples over which a change is spread.
  Ratio Port: takes output_rate / input_rate for each sample, clamped to the rate range. This is the reciprocal of the port on the Fractional (MMSE) Resampler.
  Follow rx_rate: takes the input rate from rx_rate tags.

  Tags land on the nearest output, with rx_time, tx_time and rx_rate corrected.
  Length Tag Key, Bursts by tx_sob/tx_eob: convert each packet or burst alone.
  Keep Ringing: adds the filter's ring-in and ring-out to each burst, for transmitters.
  True Input Rate: for time tags, if Input Rate is not in Hz and no rx_rate tag comes.

file_format: 1
