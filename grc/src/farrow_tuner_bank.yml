# SPDX-License-Identifier: GPL-3.0-or-later
label: Farrow Tuner Bank
text: {listed: '${ @{helpers}.without_keywords(channels) }'}

arguments:
- {use: type, option_attributes: {suffix: [cc, fc]}}
- {use: input_rate, asserts: [input_rate > 0]}
- id: channels
  label: Channels
  dtype: raw
  default: '[(samp_rate / 4, samp_rate / 10), (-samp_rate / 8, samp_rate / 5)]'
  cpp: >-
    ${'{ %s }' % ', '.join('gr::farrow::channel(%s)' % ', '.join(map(str, one))
    for one in channels())}
  asserts:
  - 1 <= len(channels) <= 4096
  - all(2 <= len(tuple(one)) <= 5 for one in channels)
  - min(tuple(one)[1] for one in channels) >= 0.999999e-6 * input_rate
  - max(tuple(one)[1] for one in channels) <= 100 * input_rate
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
- {use: bus_structure, id: bus_structure_source, after: sample_rate}
options:
- - id: structure
    label: Structure
    category: Advanced
    dtype: enum
    options: [auto, fft, bandpass]
    hide: part
    help: >-
      Structure: "auto" is the faster. "fft" shares one transform among the channels. "bandpass"
      filters each alone, which suits a few and has less delay.
  - input_format
  - backend
  - full_scale
  - {use: streams, help: "Streams: signals that share the settings, as an array's antennas do."}
  - id: follow_rx_freq
    label: Centers Are
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Offsets, Radio frequencies]
    hide: ${ 'none' if follow_rx_freq else 'part' }
    after: channels
    help: >-
      Centers Are: with radio frequencies, channels stay on their stations when the radio moves. One that
      falls outside the band gives zeros, with a warning.
  - id: rx_freq
    label: Radio Frequency (Hz)
    dtype: real
    default: '0'
    hide: ${ 'none' if follow_rx_freq else 'all' }
    after: follow_rx_freq
    help: 'Radio Frequency: where the radio is tuned. A source that sends rx_freq tags needs none.'
  - id: history
    label: History (s)
    dtype: real
    default: '0'
    hide: ${ 'none' if history else 'part' }
    after: ripple_db
    asserts: [0 <= history <= 60]
    help: "History: how far back a command's time may lie, so that a call can start before its grant arrived."
defaults: {batch_time: '0.01'}
python_controls:
  rx_freq: (${rx_freq}) if ${unseen(follow_rx_freq)} else 0
  center_freq: '[farrow.channel(*_one).center_freq for _one in @{listed}]'
  enabled: '[farrow.channel(*_one).enabled for _one in @{listed}]'
  bandwidth: '[farrow.channel(*_one).bandwidth for _one in @{listed}]'
  transition: '[farrow.channel(*_one).transition for _one in @{listed}]'
  channel_rate: '[tuple(_one)[1] for _one in @{listed}]'

inputs:
- signal_inputs
- cmd_port
- {domain: message, id: freq, optional: true}
outputs:
- {domain: stream, dtype: complex, multiplicity: '${ streams * len(channels) }'}

summary: |-
  Takes up to 4096 channels out of a wide signal, each to 0 Hz and with its own center, rate and width. The channels share the wide-band work, so a hundred cost little more than a few.
parameter_help: |-
  Channels: a list with one port each, such as [(-200e3, 24e3), (350e3, 8e3, 500)]. An entry is (center, rate, bandwidth, transition, enabled) in Hz, and only the first two are needed.
  The center is an offset from the input's own. The bandwidth is the whole flat width, and None means 0.8 of the rate. The transition is the width of each skirt, and None means a quarter of the bandwidth, if the rate has room for it.
notes: |-
  In a Python flowgraph, a variable in the list may retune a channel, change its width or switch it while running. Rates are fixed, and a change of one gets a warning. A channel that is off sends nothing, so give it a sink of its own.

  Commands are dicts such as {"channel": 2, "center_freq": 1e5}, {"channel": 2, "bandwidth": 3e3} or {"channel": 2, "enabled": False}. Connect a Qt sink's freq port, and a double click moves the nearest channel there.

  A call's first sample is tagged tx_sob, and its last tx_eob. A Tagged File Sink writes a file for each. With several streams, the outputs are all of the first one's channels, then the next one's.
  Tags reach every port that is on, with rx_time, rx_freq and rx_rate right for each. The other options are those of the Farrow Resampler.
help_in: farrow_resampler
