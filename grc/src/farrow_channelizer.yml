# SPDX-License-Identifier: GPL-3.0-or-later
label: Farrow Channelizer
header: filter_bank.h
text: {output_type: "'complex'", wide_rate: input_rate, rate_a: channel_spacing, in_fractions: '.from_hz(1, '}

arguments:
- {use: type, option_attributes: {suffix: [cc, fc]}}
- input_rate
- channel_spacing
- {use: output_rate, label: Channel Rate (Hz), default: samp_rate / 8.0}
- channels
- filter
- {use: bus_structure, id: bus_structure_source, after: sample_rate}
options:
- [bank_options, {use: streams, help: "Streams: signals that share the settings, as an array's antennas do."}]
live: [channels]

inputs: [signal_inputs, cmd_port]
outputs:
- {use: channel_ports, dtype: "${ output_format.port or 'complex' }",
   multiplicity: '${ streams * (1 if vector_port else len(channels)) }'}

summary: |-
  Takes the listed channels out of a wide signal, each at 0 Hz and at any rate. It designs its own filter, and no rate need be a multiple of the spacing.
parameter_help: |-
  Channels: signed numbers, one port each, such as [-2, 5] or list(range(8)). Channel c is centered on c * spacing + grid offset. The list may change while running, keeping its length; the rates may not.
  Passband, Stopband: fractions of the lower of the spacing and the channel rate. @{stopband_help}. Where the channel rate is above the spacing, the two may add up to that rate, so that channels overlap.
  Filter Object: a prototype whose segments last 1 / spacing.
  Vector Port: one port whose items hold every channel.
  Structure: "auto" is the fastest. The Farrow ones show what hardware with few coefficients would give.
notes: |-
  Tags reach every port, with rx_freq and rx_rate right for each channel. With several streams, the outputs are all of the first one's channels, then the next one's. The other options are those of the Farrow Resampler.
help_in: farrow_resampler
