# SPDX-License-Identifier: GPL-3.0-or-later
id: farrow_symbol_sync
label: Farrow Symbol Sync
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
- {id: samples_per_symbol, label: Samples per Symbol, dtype: real, default: '4'}
- {id: loop_bw, label: Loop Bandwidth, dtype: real, default: '0.01'}
- {id: rolloff, label: Roll-off, dtype: real, default: '0.35'}
- id: detector
  label: Detector
  dtype: enum
  options: [gardner, mueller_muller, zero_crossing, early_late, signal_times_slope, sign_times_slope]
  option_labels: [Gardner, Mueller and Muller, Zero crossing, Early-late, Signal times slope, Sign times slope]
- id: constellation
  label: Constellation
  dtype: raw
  default: None
  hide: ${ 'none' if detector in ('mueller_muller', 'zero_crossing') else 'all' }
- id: outputs_per_symbol
  label: Outputs per Symbol
  dtype: int
  default: '1'
  options: ['1', '2']
  hide: part
- {id: normalize, label: Normalize, dtype: bool, default: 'False', hide: part}
- {id: damping, label: Damping, category: Advanced, dtype: real, default: '1', hide: part}
- {id: max_deviation, label: Largest Deviation, category: Advanced, dtype: real, default: '0.02', hide: part}
- {id: filter, label: Filter Object, category: Advanced, dtype: raw, default: None, hide: part}
- id: pulse_rolloff
  label: Input Roll-off
  category: Advanced
  dtype: real
  default: '0.35'
  hide: ${ 'all' if rolloff else 'part' }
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
- {domain: message, id: cmd, optional: true}

outputs:
- {domain: stream, dtype: '${ type }'}
- {domain: stream, label: error, dtype: float, optional: true}
- {domain: stream, label: period, dtype: float, optional: true}
- {domain: stream, label: time, dtype: byte, vlen: 8, optional: true}

asserts:
- ${ 2 <= samples_per_symbol <= 256 }
- ${ 0 <= loop_bw <= 0.2 }
- ${ rolloff == 0 or 0.02 <= rolloff <= 1 }
- ${ 0.02 <= pulse_rolloff <= 1 }
- ${ outputs_per_symbol in (1, 2) }
- ${ 0.2 <= damping <= 10 }
- ${ 0 <= max_deviation <= 0.25 }
- ${ filter is None or filter.__class__.__name__ in ('poly_filter', 'cascade') or rolloff == 0 }
- ${ sample_rate is None or sample_rate > 0 }

templates:
  imports: from gnuradio import farrow
  make: |-
    farrow.symbol_sync_${type.suffix}(
        ${samples_per_symbol}, ${loop_bw}, ${rolloff},
        detector='${detector}',
    % if str(detector) in ('mueller_muller', 'zero_crossing'):
        constellation=${constellation},
    % endif
        damping=${damping}, max_deviation=${max_deviation}, outputs_per_symbol=${outputs_per_symbol},
        normalize=${normalize}, filter=${filter}, pulse_rolloff=${pulse_rolloff},
        length_tag_key=${length_tag_key}, burst_tags=${burst_tags}, sample_rate=${sample_rate})
  callbacks:
  - set_loop_bw(${loop_bw})
  - set_damping(${damping})
  - set_max_deviation(${max_deviation})

cpp_templates:
  includes: ['#include <gnuradio/farrow/symbol_sync.h>']
  declarations: gr::farrow::symbol_sync_${type.suffix}::sptr ${id};
  make: |-
    this->${id} = gr::farrow::symbol_sync_${type.suffix}::make(
        ${samples_per_symbol}, ${loop_bw}, ${rolloff},
        { "${detector}",
    % if str(detector) in ('mueller_muller', 'zero_crossing') and str(constellation) != 'None':
          ${constellation}->points(),
    % else:
          {},
    % endif
          double(${damping}), double(${max_deviation}), ${outputs_per_symbol}, ${normalize}, ${filter},
          double(${pulse_rolloff}) },
        { "${length_tag_key()}", ${burst_tags}, ${sample_rate}, False });
  callbacks:
  - set_loop_bw(${loop_bw})
  - set_damping(${damping})
  - set_max_deviation(${max_deviation})
  packages: [gnuradio-farrow]
  link: ['gnuradio::gnuradio-farrow']
  translations: {'True': 'true', 'False': 'false', 'None': 'std::nullopt'}

documentation: |-
  Recovers the symbol clock, with the matched filter included. It works out the detector's gain, and needs no AGC.

  Samples per Symbol: any real number from 2 to 256.
  Loop Bandwidth: the noise bandwidth times the symbol period. 0.01 suits PSK, and 0.003 dense QAM.
  Roll-off: of the root-raised-cosine matched filter. With 0 it only interpolates.
  Detector: Gardner, early-late and signal times slope work at any carrier phase.
  Constellation: a Constellation Object to decide between. None means QPSK, or BPSK for floats.
  Normalize: scales the symbols to a mean power of 1.

  The optional ports must be connected in order. error: how late the strobe is, in symbols. period: in input samples. time: in input samples, as the 8 bytes of a double.

  It obeys time_est and clock_est tags, and adds a farrow_lock tag when it gains or loses lock. The commands are loop_bw, damping and max_deviation.

  On the Advanced tab:
  Largest Deviation: of the period, as a fraction of the samples per symbol.
  Filter Object: your own matched filter, with one segment to a symbol.
  Input Roll-off: when it only interpolates, that of the input's raised-cosine pulses.
  True Input Rate: for time tags, if no rx_rate tag comes.

file_format: 1
