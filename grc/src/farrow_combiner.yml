# SPDX-License-Identifier: GPL-3.0-or-later
label: Farrow Combiner
text: {input_type: "'complex'", edge_checker: carriers,
       listed: '${ @{helpers}.without_keywords(carriers) }'}

arguments:
- {use: type, label: Output Type, option_attributes: {suffix: [cc, cf]}}
- {use: output_rate, asserts: [output_rate > 0]}
- id: carriers
  label: Carriers
  dtype: raw
  default: '[(samp_rate / 4, samp_rate / 10), (-samp_rate / 8, samp_rate / 5)]'
  python: (${carriers})
  cpp: ${ @{helpers}.carriers_in_cpp(carriers()) }
  asserts: [1 <= len(carriers) <= 4096]
- id: attenuation_db
  label: Attenuation (dB)
  dtype: real
  default: '80'
  asserts: [20 <= attenuation_db <= 130]
- id: ripple_db
  label: Ripple (dB)
  dtype: real
  default: '0.1'
  hide: part
  asserts: [0.001 <= ripple_db <= 3]
- {use: bus_structure, id: bus_structure_sink, after: sample_rate}

options:
- [keep_ringing, input_format, backend, output_format, full_scale]
python_controls:
  center_freq: '[farrow.carrier(*_one).center_freq for _one in @{listed}]'
  gain: '[farrow.carrier(*_one).gain for _one in @{listed}]'
  enabled: '[farrow.carrier(*_one).enabled for _one in @{listed}]'
  carrier_rate: '[farrow.carrier(*_one).input_rate for _one in @{listed}]'
  carrier_width: '[farrow.carrier(*_one).bandwidth for _one in @{listed}]'

inputs:
- {domain: stream, dtype: "${ input_format.port or 'complex' }", multiplicity: '${ len(carriers) }'}
- cmd_port_beside_bus
outputs:
- {domain: stream, dtype: '${ output_format.port or type }'}

summary: |-
  Puts up to 4096 carriers, each with its own center, rate and width, into one wide signal for a transmitter. They share the wide-band work, so a hundred cost little more than a few.
parameter_help: |-
  Carriers: a list with one port each, such as [(-200e3, 24e3), (350e3, 8e3, 500)]. An entry is (center, rate, bandwidth, transition, gain, pulse, enabled), and only the first two are needed. It may also be farrow.carrier(-200e3, 24e3, gain=0.5).
  The center is an offset from the output's own. The bandwidth is the whole flat width, and None means 0.8 of the rate. The carriers add, so keep the sum of their gains within 1 for a radio.
  With a pulse the input is symbols, and the rate is the symbol rate: farrow.carrier(1e5, 9600, pulse=farrow.design.root_raised_cosine(12, 5, 0.35)).
notes: |-
  In a Python flowgraph, a variable in the list may retune a carrier, change its gain or switch it while running. So may commands such as {"carrier": 2, "center_freq": 1e5} or {"carrier": 2, "enabled": False}. Rates and widths are fixed.
  For packets, set Length Tag Key or Bursts by tx_sob/tx_eob on the Advanced tab, and Keep Ringing. Each burst is then placed by its own tx_time, an idle port holds nothing up, and bursts that overlap leave as one.
  The other options are those of the Farrow Resampler.
help_in: farrow_resampler
