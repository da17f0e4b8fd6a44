# SPDX-License-Identifier: GPL-3.0-or-later
label: Farrow Symbol Sync

arguments:
- type
- {id: samples_per_symbol, label: Samples per Symbol, dtype: real, default: '4'}
- id: loop_bw
  label: Loop Bandwidth
  dtype: real
  default: '0.01'
  options: ['0.001', '0.003', '0.005', '0.01', '0.02', '0.05']
- {id: rolloff, label: Roll-off, dtype: real, default: '0.35', options: ['0.2', '0.25', '0.35', '0.5']}
options:
- - id: detector
    label: Detector
    dtype: enum
    options: [gardner, mueller_muller, zero_crossing, early_late, signal_times_slope,
              sign_times_slope, feedforward]
    option_labels: [Gardner, Mueller and Muller, Zero crossing, Early-late, Signal times slope,
                    Sign times slope, Feed-forward (no loop)]
  - id: constellation
    label: Constellation
    dtype: raw
    default: None
    hide: ${ 'none' if detector in ('mueller_muller', 'zero_crossing') else 'all' }
    python: |-
      % if str(detector) in ('mueller_muller', 'zero_crossing'):
          constellation=${constellation},
      % endif
    cpp: |-
      % if str(detector) in ('mueller_muller', 'zero_crossing') and str(constellation) != 'None':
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
    options: ['1', '2']
    hide: part
    before: damping
  - {id: normalize, label: Normalize, dtype: bool, default: 'False', hide: part, before: damping}
  - {id: filter, label: Filter Object, category: Advanced, dtype: raw, default: None, hide: part}
  - id: pulse_rolloff
    label: Input Roll-off
    category: Advanced
    dtype: real
    default: '0.35'
    hide: ${ 'all' if rolloff or pulse != 'root_raised_cosine' else 'part' }
  - input_format
  - id: pulse
    label: Pulse
    dtype: enum
    options: [root_raised_cosine, rectangular, gaussian]
    option_labels: [Root raised cosine (PSK and QAM), Rectangular (FSK), Gaussian (GFSK)]
    before: rolloff
  - id: bt
    label: BT
    dtype: real
    default: '0.5'
    options: ['0.3', '0.5']
    hide: ${ 'none' if pulse == 'gaussian' else 'all' }
    before: rolloff
  - id: acquisition
    label: Acquisition (symbols)
    category: Advanced
    dtype: raw
    default: None
    hide: part
    after: max_deviation
  - backend
live: [loop_bw, damping, max_deviation]

inputs: [signal_input, cmd_port]
outputs:
- signal_port
- {domain: stream, label: error, dtype: float, optional: true}
- {domain: stream, label: period, dtype: float, optional: true}
- {domain: stream, label: time, dtype: byte, vlen: 8, optional: true}

asserts:
- 1.1 <= samples_per_symbol <= 256
- 0 <= loop_bw <= 0.2
- rolloff == 0 or 0.02 <= rolloff <= 1
- 0.02 <= pulse_rolloff <= 1
- 0.2 <= bt <= 2
- acquisition is None or 32 <= acquisition <= 4096 or acquisition == 0 and detector != 'feedforward'
- outputs_per_symbol in (1, 2)
- 0.2 <= damping <= 10
- 0 <= max_deviation <= 0.25
- filter is None or filter.__class__.__name__ in ('poly_filter', 'cascade') or rolloff == 0

summary: |-
  Recovers the symbol clock, with the matched filter included. It estimates the timing of each new signal from the samples ahead, works out the detector's gain, and needs no AGC.
parameter_help: |-
  Samples per Symbol: any real number from 1.1 to 256.
  Loop Bandwidth: the noise bandwidth times the symbol period. 0.01 suits PSK and FSK, and 0.003 dense QAM.
  Pulse: the sender's. For FSK, feed the block floats from a Quadrature Demod.
  BT: the Gaussian filter's bandwidth times the symbol period.
  Roll-off: of the root raised cosine. With any pulse, 0 means that the input has been through a matched filter, and the block only interpolates.
  Detector: Gardner, early-late and signal times slope work at any carrier phase. So does feed-forward, which has no loop.
  Constellation: a Constellation Object to decide between. None means QPSK, or BPSK for floats.
  Normalize: scales the symbols to a mean power of 1.
notes: |-
  The optional ports must be connected in order. error: how late the strobe is, in symbols. period: in input samples. time: in input samples, as the 8 bytes of a double.

  It acts on time_est and clock_est tags, and adds a farrow_lock tag when it gains or loses lock. The commands are loop_bw, damping and max_deviation.
help:
  acquisition: 'Acquisition: how far it looks ahead, which is also its delay. None suits the pulse, and 0 leaves a new signal to the loop.'
  max_deviation: 'Largest Deviation: of the period, as a fraction of the samples per symbol.'
  filter: 'Filter Object: your own matched filter, with one segment to a symbol.'
  pulse_rolloff: "Input Roll-off: when it only interpolates, that of the input's raised-cosine pulses."
  length_tag_key: null
