# SPDX-License-Identifier: GPL-3.0-or-later
label: Farrow Symbol Sync
class: symbol_sync_${ 'ff' if @{sample_type} == 'float' else 'cc' }
text:
  # A modulation settles the type.
  sample_type: (modulation.samples or str(type))
  input_type: "@{sample_type}"
  is_keyed: modulation.samples == 'float'
  has_carrier: modulation.samples == 'complex'
  decides: (str(detector) in ('mueller_muller', 'zero_crossing') or str(modulation) != 'none')
  # GRC always gives a rolloff, so only one that has been changed picks the root raised cosine.
  the_pulse: >-
    (str(pulse) if str(pulse) != 'auto' else
    'rectangular' if @{is_keyed} and str(filter) == 'None'
    and str(rolloff) in ('0.35', '0', '0.0') else 'root_raised_cosine')
  edge_checker: synchroniser

arguments:
- {use: type, hide: "${ 'part' if modulation == 'none' else 'all' }"}
- {id: samples_per_symbol, label: Samples per Symbol, dtype: real, default: '4'}
- id: loop_bw
  label: Loop Bandwidth
  category: Advanced
  dtype: raw
  default: None
  hide: ${ 'part' if loop_bw is None else 'none' }
  asserts: [loop_bw is None or 0 <= loop_bw <= 0.2]
- id: rolloff
  label: Roll-off
  dtype: real
  default: '0.35'
  options: ['0.2', '0.25', '0.35', '0.5']
  hide: >-
    ${ 'part' if rolloff and (modulation in ('msk', 'gmsk') or @{the_pulse} != 'root_raised_cosine')
    else 'none' }
options:
- - id: detector
    label: Detector
    category: Advanced
    dtype: enum
    options: [auto, gardner, mueller_muller, zero_crossing, early_late, signal_times_slope,
              sign_times_slope, feedforward]
    option_labels: [Automatic, Gardner, Mueller and Muller, Zero crossing, Early-late,
                    Signal times slope, Sign times slope, Feed-forward (no loop)]
    hide: ${ 'part' if detector == 'auto' else 'none' }
    python: ${ None if str(detector) == 'auto' else repr(str(detector)) }
    cpp: '"gardner"'
  - id: constellation
    label: Constellation
    category: Advanced
    dtype: raw
    default: None
    hide: ${ 'all' if not @{decides} else 'part' if constellation is None else 'none' }
    python: |-
      % if @{decides}:
          constellation=${constellation},
      % endif
    cpp: |-
      % if @{decides} and str(constellation) != 'None':
            ${constellation}->points(),
      % else:
            {},
      % endif
  - {id: damping, label: Damping, category: Advanced, dtype: real, default: '1', hide: part}
  - id: max_deviation
    label: Largest Deviation
    category: Advanced
    dtype: real
    default: '0.02'
    hide: part
  - id: outputs_per_symbol
    label: Outputs per Symbol
    dtype: int
    default: '1'
    hide: ${ 'part' if outputs_per_symbol == 1 else 'none' }
  - id: normalize
    label: Normalize
    dtype: bool
    default: 'False'
    hide: ${ 'part' if modulation == 'none' else 'all' }
  - {id: filter, label: Filter Object, category: Advanced, dtype: raw, default: None, hide: part}
  - id: pulse_rolloff
    label: Input Roll-off
    category: Advanced
    dtype: real
    default: '0.35'
    hide: ${ 'all' if rolloff or @{the_pulse} != 'root_raised_cosine' else 'part' }
  - input_format
  - id: pulse
    label: Pulse
    dtype: enum
    options: [auto, root_raised_cosine, rectangular, gaussian]
    option_labels: [Automatic, Root raised cosine (PSK and QAM), Rectangular (FSK), Gaussian (GFSK)]
    hide: ${ 'all' if modulation in ('msk', 'gmsk') else 'part' if pulse == 'auto' else 'none' }
    python: "'${ @{the_pulse} }'"
    cpp: '"root_raised_cosine"'
    before: rolloff
  - id: bt
    label: BT
    dtype: real
    default: '0.5'
    options: ['0.3', '0.5']
    hide: ${ 'none' if pulse == 'gaussian' or modulation == 'gmsk' else 'all' }
    before: rolloff
  - id: acquisition
    label: Acquisition (symbols)
    category: Advanced
    dtype: raw
    default: None
    hide: part
    after: max_deviation
  - backend
  - id: modulation
    label: Modulation
    dtype: enum
    options: [none, bpsk, qpsk, 8psk, pi4_dqpsk, oqpsk, 16qam, 64qam, 256qam, 16apsk, 32apsk, msk,
              gmsk, 2fsk, 4fsk, ook, manchester]
    option_labels: [Other, BPSK, QPSK, 8PSK, pi/4-DQPSK, OQPSK, 16-QAM, 64-QAM, 256-QAM, 16APSK,
                    32APSK, MSK, GMSK, 2FSK (float), 4FSK (float), OOK (float), Manchester (float)]
    option_attributes:
      samples: ['', complex, complex, complex, complex, complex, complex, complex, complex, complex,
                complex, complex, complex, float, float, float, float]
    hide: ${ 'part' if modulation == 'none' else 'none' }
    python: ${ None if str(modulation) == 'none' else repr(str(modulation)) }
    cpp: ${ None if str(modulation) == 'none' else '"%s"' % modulation }
    before: type
  - id: carrier_range
    label: Carrier Range (symbol rates)
    dtype: real
    default: '0'
    options: ['0', '0.05', '0.1', '0.25', '0.5']
    hide: ${ 'none' if @{has_carrier} else 'all' }
    python: ${ carrier_range if @{has_carrier} else 0 }
    cpp: double(${ carrier_range if @{has_carrier} else 0 })
    after: rolloff
  - id: remove_dc
    label: Remove DC
    dtype: enum
    options: [auto, 'on', 'off']
    option_labels: [For OOK only, 'Yes', 'No']
    hide: ${ 'all' if @{sample_type} != 'float' else 'part' if remove_dc == 'auto' else 'none' }
    python: &remove_dc >-
      ${ None if str(remove_dc) == 'auto' or @{sample_type} != 'float' else str(remove_dc) == 'on' }
    cpp: *remove_dc
    after: rolloff
  # In C++, these two say what was given.
  - id: given_detector
    dtype: raw
    label: Given Detector
    default: None
    hide: all
    python: null
    cpp: ${ None if str(detector) == 'auto' else '"%s"' % detector }
  - id: given_pulse
    dtype: raw
    label: Given Pulse
    default: None
    hide: all
    python: null
    cpp: '"${ @{the_pulse} }"'
  - full_scale
live: [damping, max_deviation, samples_per_symbol]
more_controls:
  python: >-
    ${ '' if str(loop_bw) == 'None' else "'loop_bw': %s" % loop_bw }
  cpp: >-
    ${ '' if str(loop_bw) == 'None' else chr(123) + ' "loop_bw", %s ' % loop_bw + chr(125) }

inputs: [signal_input, cmd_port]
outputs:
- {use: signal_port, dtype: '${ @{sample_type} }'}
- {domain: stream, label: error, dtype: float, optional: true}
- {domain: stream, label: period, dtype: float, optional: true}
- {domain: stream, label: time, dtype: byte, vlen: 8, optional: true}

asserts:
- rolloff == 0 or 0.02 <= rolloff <= 1
- 0.02 <= pulse_rolloff <= 1
- 0.2 <= bt <= 2
- acquisition is None or 32 <= acquisition <= 4096 or acquisition == 0 and detector != 'feedforward'
- 0.2 <= damping <= 10
- 0 <= max_deviation <= 0.25
- filter is None or filter.__class__.__name__ in ('poly_filter', 'cascade') or rolloff == 0

summary: |-
  Gives one sample for each symbol. It includes the matched filter and the AGC, and with a Carrier Range the frequency and phase correction too. It estimates each new signal from the samples ahead, so a burst is right from its first symbol.
parameter_help: |-
  Modulation: picks the rest, and scales the symbols to a mean power of 1. The last four take floats, as from a Quadrature Demod or an envelope. With Other, only the timing is recovered.
  Samples per Symbol: any real number from 1.1 to 8192.
  Pulse: the sender's. Automatic is rectangular for the modulations on floats, unless you change the Roll-off, and otherwise a root raised cosine.
  BT: the Gaussian filter's bandwidth times the symbol period.
  Roll-off: of the root raised cosine. With any pulse, 0 means that the input has been through a matched filter, and the block only interpolates.
  Carrier Range: how far the carrier may be off. 0.1 at 9600 Bd is 960 Hz either way. Above 0 no Costas loop is needed, and 0 leaves the carrier alone.
  Remove DC: takes out the offset of a mistuned discriminator.
  Outputs per Symbol: up to 16, for an eye diagram or an equaliser.
  Normalize: scales the symbols to a mean power of 1.
notes: |-
  The optional ports must be connected in order. error: how late the strobe is, in symbols. period: in input samples. time: in input samples, as the 8 bytes of a double.

  It acts on time_est and clock_est tags, and adds a farrow_lock tag when it gains or loses lock. The commands are samples_per_symbol, loop_bw, damping and max_deviation.
help:
  loop_bw: 'Loop Bandwidth: the noise bandwidth times the symbol period. None suits the modulation, and is 0.01 for Other.'
  detector: "Detector: Automatic is feed-forward with a modulation, and otherwise Gardner's. Those two, early-late and signal times slope work at any carrier phase."
  constellation: 'Constellation: a Constellation Object to decide between. None means that of the modulation, or else QPSK, or BPSK for floats.'
  acquisition: 'Acquisition: how far it looks ahead, which is also its delay. None suits the pulse, and 0 leaves a new signal to the loop.'
  max_deviation: 'Largest Deviation: of the period, as a fraction of the samples per symbol.'
  filter: 'Filter Object: your own matched filter, with one segment to a symbol.'
  pulse_rolloff: "Input Roll-off: when it only interpolates, that of the input's raised-cosine pulses."
  length_tag_key: null
