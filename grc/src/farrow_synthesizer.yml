# SPDX-License-Identifier: GPL-3.0-or-later
label: Farrow Synthesizer
class: synthesizer_cc
header: filter_bank.h
text: {wide_rate: output_rate, rate_b: channel_spacing, input_type: "'complex'", output_type: "'complex'",
       in_fractions: '.from_hz(1, '}

arguments:
- {use: input_rate, label: Channel Rate (Hz), default: samp_rate / 8.0}
- channel_spacing
- output_rate
- channels
- filter
- {use: bus_structure, id: bus_structure_sink, after: sample_rate}
options:
- [bank_options]
live: [channels]

inputs:
- {use: channel_ports, dtype: "${ input_format.port or 'complex' }"}
- cmd_port_beside_bus
outputs:
- {domain: stream, dtype: "${ output_format.port or 'complex' }"}

summary: |-
  Puts each input on its listed channel of one wide signal. It is the dual of the Farrow Channelizer, and has its options.
parameter_help: |-
  Channels: signed numbers, one port each. Channel c is centered on c * spacing + grid offset.
  Bus Connections: while it is set the cmd port is hidden, since GRC mixes up buses beside a message port.
  Passband, Stopband: fractions of the lower of the spacing and the channel rate. @{stopband_help}. Where the channel rate is above the spacing, the two may add up to that rate, so that channels overlap.
notes: |-
  The tags of all inputs are merged. With bursts, each is placed by its own tx_time, and an idle port holds nothing up. To undo a channelizer, run the channels at twice their spacing, and give both blocks farrow.design.reconstruction_prototype() as their Filter Object.
help_in: farrow_resampler
