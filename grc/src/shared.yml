# SPDX-License-Identifier: GPL-3.0-or-later
# What several blocks share. README.md describes the keys.

# ---- Options. Each list follows the C++ struct of its name, because braces fill by position.

# Every block but the filter variable ends with these.
stream_options:
- id: length_tag_key
  label: Length Tag Key
  category: Advanced
  dtype: string
  default: ''
  hide: part
  otherwise: '""'
  help: 'Length Tag Key, Bursts by tx_sob/tx_eob: convert each packet or burst alone.'
- id: burst_tags
  label: Bursts by tx_sob/tx_eob
  category: Advanced
  dtype: bool
  default: 'False'
  hide: part
  otherwise: 'False'
- id: sample_rate
  label: True Input Rate (Hz)
  category: Advanced
  dtype: raw
  default: None
  hide: part
  otherwise: None
  asserts: [sample_rate is None or sample_rate > 0]
  help: 'True Input Rate: for time tags, if no rx_rate tag comes.'
- id: follow_rx_rate
  label: Follow rx_rate
  category: Advanced
  dtype: bool
  default: 'False'
  hide: part
  before: length_tag_key
  only_with: gain
  otherwise: 'False'
  help: 'Follow rx_rate: takes the input rate from rx_rate tags.'
- id: buffer_time
  label: Buffer Time (s)
  category: Advanced
  dtype: real
  default: '0.04'
  hide: part
  asserts: [0 <= buffer_time <= 10]
  help: >-
    Buffer Time: how much signal the buffers before and after the block hold. More saves CPU time.
    Ahead of a transmitter or a sound card they fill, and add up to this much delay; 0 adds none.
- id: batch_time
  label: Batch Time (s)
  category: Advanced
  dtype: real
  default: '0'
  hide: part
  asserts: [0 <= batch_time <= 10]
  help: >-
    Batch Time: how long output may wait, so as to leave in larger pieces. After a radio, 0.02
    saves most of the CPU time of a block with many outputs.
- id: pause_time
  label: Pause Time (s)
  category: Advanced
  dtype: real
  default: '0'
  hide: part
  otherwise: '0'
  asserts: [0 <= pause_time <= 100]
  help: >-
    Pause Time: after a squelch that gates, set it to 0.1 or so. When no input has come for that long,
    the end of the transmission is sent. 0 waits for the next.
- id: gather_time
  label: Gather Time (s)
  category: Advanced
  dtype: real
  default: '0.02'
  hide: part
  only_with: bus_structure_sink
  otherwise: '0.02'
  asserts: [0 <= gather_time <= 10]
  help: >-
    Gather Time: how long a burst waits for others on ports that are idle. Bursts that are to overlap
    must come within this time of each other.

rate_options:
- id: rate_range
  label: Rate Range
  category: Advanced
  dtype: real
  default: '0.001'
  hide: part
  asserts: [0 <= rate_range <= 0.5]
  help: 'Rate Range: how far the ratio may move, as a fraction, before new filters are designed.'
- ramp
- {use: streams, before: rate_range}
- id: ratio_port
  label: Ratio Port
  category: Advanced
  dtype: bool
  default: 'False'
  hide: part
  asserts: [not (ratio_port and length_tag_key)]
  help: >-
    Ratio Port: takes output_rate / input_rate for each sample, clamped to the rate range.
    This is the reciprocal of the port on the Fractional (MMSE) Resampler.
- keep_ringing
- input_format
- backend
- {use: gain, after: filter}
- output_format
- full_scale

gain:
- {id: gain, label: Gain, dtype: real, default: '1', hide: part}

bank_options:
- {id: grid_offset, label: Grid Offset (Hz), dtype: real, default: '0', hide: part, after: channels}
- id: structure
  label: Structure
  category: Advanced
  dtype: enum
  options: [auto, expanded, prolonged, transposed]
  hide: part
- id: vector_port
  label: Vector Port
  category: Advanced
  dtype: bool
  default: 'False'
  hide: part
  before: structure
- keep_ringing
- input_format
- backend
- output_format
- full_scale

cosine_options:
- {id: vector_port, label: Vector Port, dtype: bool, default: 'False', hide: part}
- keep_ringing
- input_format
- backend
- output_format
- full_scale

cosine_arguments:
- {id: bands, label: Bands, dtype: int, default: '4', asserts: [2 <= bands <= 4096]}
- id: filter
  label: Prototype
  dtype: raw
  default: None
  hide: part
  asserts: ["filter is None or filter.__class__.__name__ in ('poly_filter', 'cascade')"]
  help: >-
    Prototype: None returns the input to -110 dB. For a shorter one, give both blocks
    farrow.design.reconstruction_prototype(8, 7).

input_format:
- id: input_format
  label: Input Format
  category: Advanced
  dtype: enum
  options: [float, cs16, s16, cs8, cu8]
  option_labels: [Floats, Complex int16, Real int16, Complex int8, Complex uint8]
  option_attributes:
    port: ['', sc16, short, sc8, sc8]
    value: [None, '"cs16"', '"s16"', '"cs8"', '"cu8"']
  hide: part
  python: ${input_format.value}
  cpp: ${input_format.value}
  asserts: ["input_format == 'float' or (input_format == 's16') == (@{input_type} == 'float')"]
  help: >-
    Input Format: takes a radio's integers as they are, which is much quicker than a conversion
    block. An item is a whole sample, so give a byte source a vector length of 2.
input_type: type

output_format:
- id: output_format
  label: Output Format
  category: Advanced
  dtype: enum
  options: [float, cs16, s16, cs8, cu8]
  option_labels: [Floats, Complex int16, Real int16, Complex int8, Complex uint8]
  option_attributes:
    port: ['', sc16, short, sc8, sc8]
    value: [None, '"cs16"', '"s16"', '"cs8"', '"cu8"']
  hide: part
  after: input_format
  python: ${output_format.value}
  cpp: ${output_format.value}
  asserts: ["output_format == 'float' or (output_format == 's16') == (@{output_type} == 'float')"]
  help: >-
    Output Format: gives a transmitter's integers, rounded and saturated. It warns once if it clips.
output_type: type

full_scale:
- id: full_scale
  label: Full Scale
  category: Advanced
  dtype: raw
  default: None
  hide: part
  before: backend
  asserts: [full_scale is None or 1 <= full_scale <= 32768]
  help: >-
    Full Scale: the integer that stands for 1 in such a format, as 2048 does for a 12-bit radio.
    None means 32768, or 128 for 8 bits.

backend:
- id: backend
  label: Back End
  category: Advanced
  dtype: enum
  options: [auto, volk, fused]
  option_labels: [Automatic, VOLK alone, Fused (Highway)]
  hide: part
  help: >-
    Back End: the inner loops. Automatic is the fastest mix of VOLK and our fused loops. All give
    the same samples, to rounding.

streams:
- id: streams
  label: Streams
  category: Advanced
  dtype: int
  default: '1'
  hide: part
  asserts: [1 <= streams <= 256]
  help: 'Streams: signals that share one time base.'

ramp:
- id: ramp
  label: Ramp (samples)
  category: Advanced
  dtype: real
  default: '0'
  hide: part
  asserts: [ramp >= 0]
  help: 'Ramp: the input samples over which a change is spread.'

keep_ringing:
- id: keep_ringing
  label: Keep Ringing
  category: Advanced
  dtype: bool
  default: 'False'
  hide: part
  after: burst_tags
  help: "Keep Ringing: adds the filter's ring-in and ring-out to each burst, for transmitters."

# ---- The filter.

filter_spec:
- id: edge_unit
  label: Edges In
  dtype: enum
  options: [fraction, hz]
  option_labels: [Fractions of the rate, Hz]
  hide: ${ 'part' if @{has_spec} else 'all' }
# For blocks that have no rate of their own.
- id: edge_rate
  label: Sample Rate (Hz)
  dtype: raw
  default: None
  hide: ${ 'part' if @{has_spec} and edge_unit == 'hz' else 'all' }
  not_with: input_rate
- id: passband
  label: ${ 'Passband (Hz)' if edge_unit == 'hz' else 'Passband' }
  dtype: real
  default: '0.4'
  options: ['0.05', '0.1', '0.15', '0.2', '0.25', '0.3', '0.35', '0.4', '0.45', '0.49']
  hide: ${ 'none' if @{has_spec} else 'all' }
- id: stopband
  label: ${ 'Stopband (Hz)' if edge_unit == 'hz' else 'Stopband' }
  dtype: raw
  default: None
  hide: ${ 'all' if not (@{has_spec}) else 'none' if edge_unit == 'hz' else 'part' }
- id: attenuation_db
  label: Attenuation (dB)
  dtype: real
  default: '80'
  hide: ${ 'none' if @{has_spec} else 'all' }
- id: ripple_db
  label: Ripple (dB)
  dtype: real
  default: '0.1'
  hide: ${ 'part' if @{has_spec} else 'all' }
has_spec: filter_from == 'spec'
# python/farrow/_grc.py explains this. A block gets its imports only once GRC has read it through.
edge_check:
- id: edge_check
  label: Settings
  dtype: "${ farrow._grc.@{edge_checker}(vars()) if 'farrow' in vars() else 'raw' }"
  default: None
  hide: all
  python: null
  cpp: null
edge_checker: edges
# The same module, in a template.
helpers: __import__('gnuradio.farrow').farrow._grc
# Edges count against the lower of these two parameters.
rate_a: input_rate
rate_b: output_rate
edge_scale: (min(@{rate_a}, @{rate_b}) if edge_unit == 'hz' else 1)
spec_arguments: ${passband}, ${stopband}, ${attenuation_db}, ${ripple_db}
spec_in_python: >-
  farrow.filter_spec${'.from_hz(min(%s, %s), ' % (@{rate_a}, @{rate_b}) if str(edge_unit) == 'hz'
  else '@{in_fractions}'}@{spec_arguments})
spec_in_cpp: >-
  gr::farrow::filter_spec${'::from_hz(std::min<double>(%s, %s), ' % (@{rate_a}, @{rate_b})
  if str(edge_unit) == 'hz' else '@{in_fractions}'.replace('.', '::')}@{spec_arguments})
in_fractions: (
# GRC itself evaluates this one, for the filter variable.
spec_value: >-
  farrow.filter_spec.from_hz(@{edge_scale}, passband, stopband, attenuation_db, ripple_db)

# The command keys of a live specification. A stopband of 0 stands for None.
edge_suffix: ${'' if str(unseen(edge_unit)) == 'hz' else '_fraction'}
spec_controls_in_python: |-
  % if str(unseen(filter_from)) == 'spec':
   'passband@{edge_suffix}': ${passband}, 'stopband@{edge_suffix}': (${stopband}) or 0, 'attenuation_db': ${attenuation_db}, 'ripple_db': ${ripple_db}\
  % endif
spec_controls_in_cpp: |-
  % if str(unseen(filter_from)) == 'spec':
   { "passband@{edge_suffix}", ${passband} }, { "stopband@{edge_suffix}", ${0 if str(stopband) == 'None' else stopband} }, { "attenuation_db", ${attenuation_db} }, { "ripple_db", ${ripple_db} }\
  % endif

# These make one argument, which filter_from writes.
filter:
- id: filter_from
  label: Filter
  dtype: enum
  options: [spec, object]
  option_labels: [From a specification, Given]
  hide: part
  python: |-
    % if str(filter_from) == 'spec':
        @{spec_in_python},
    % else:
        ${filter},
    % endif
  cpp: |-
    % if str(filter_from) == 'spec':
        @{spec_in_cpp},
    % else:
        ${filter},
    % endif
- {use: filter_spec, python: null, cpp: null}
- id: filter
  label: Filter Object
  dtype: raw
  default: None
  hide: ${ 'all' if filter_from == 'spec' else 'none' }
  python: null
  cpp: null
  asserts:
  - filter_from == 'spec' or filter.__class__.__name__ in ('filter_spec', 'poly_filter', 'cascade')

# ---- Other arguments.

# It picks the class, so it is not passed.
type:
- id: type
  label: Type
  dtype: enum
  options: [complex, float]
  option_labels: [Complex, Float]
  option_attributes: {suffix: [cc, ff]}
  hide: part
  python: null
  cpp: null

input_rate:
- id: input_rate
  label: Input Rate (Hz)
  dtype: real
  default: samp_rate
  asserts: [input_rate > 0 and output_rate > 0]

output_rate:
- {id: output_rate, label: Output Rate (Hz), dtype: real, default: samp_rate}

any_ratio: input_rate * 0.999999e-6 <= output_rate <= input_rate * 1.000001e6

# A block that uses these two says which of its rates is the wide_rate.
channel_spacing:
- id: channel_spacing
  label: Channel Spacing (Hz)
  dtype: real
  default: samp_rate / 8.0
  asserts: ['2 * channel_spacing <= @{wide_rate} <= 65536 * channel_spacing']

channels:
- id: channels
  label: Channels
  dtype: int_vector
  default: '[-1, 0, 1]'
  # GRC accepts a list with no brackets.
  python: (${channels})
  # A plain list of sums stays live in C++. Any other Python expression gives its present value.
  cpp: >-
    ${channels if str(channels).isidentifier() else 'std::vector<int>{ %s }' % ', '.join(
    'int(%s)' % item for item in (str(channels).strip('[](), ').split(',')
    if __import__('re').fullmatch(r'[(\[]?[\w\s,+*-]+[])]?', str(channels))
    and '**' not in str(channels) and ' for ' not in str(channels) and ' if ' not in str(channels)
    else channels()))}
  asserts:
  - len(channels) > 0
  - max(channels) * channel_spacing + grid_offset <= @{wide_rate} * 0.5000001
  - min(channels) * channel_spacing + grid_offset >= @{wide_rate} * -0.5000001

# GRC reads these by their ids. With none, a bus takes all the ports.
bus_structure:
- label: Bus Connections
  category: Advanced
  dtype: raw
  default: None
  hide: part
  python: null
  cpp: null
  help: 'Bus Connections: groups the channels when they are shown as a bus, as in [[0, 1], [2]].'

# ---- Ports.

signal_port:
- {domain: stream, dtype: '${ type }'}

signal_ports:
- {use: signal_port, multiplicity: '${ streams }'}
signal_outputs:
- {use: signal_ports, dtype: '${ output_format.port or @{output_type} }'}

signal_input:
- {domain: stream, dtype: '${ input_format.port or @{input_type} }'}

signal_inputs:
- {use: signal_input, multiplicity: '${ streams }'}

channel_ports:
- domain: stream
  dtype: complex
  vlen: ${ len(channels) if vector_port else 1 }
  multiplicity: ${ 1 if vector_port else len(channels) }

band_ports:
- domain: stream
  dtype: float
  vlen: ${ bands if vector_port else 1 }
  multiplicity: ${ 1 if vector_port else bands }

ratio_port:
- {domain: stream, label: ratio, dtype: float, hide: '${ not ratio_port }'}

cmd_port_beside_bus:
# GRC mixes up buses if a message port is on the same side, so cmd then gives way.
- {domain: stream, label: cmd, optional: true, hide: "${ bool(bus_structure_sink) }",
   dtype: "${ 'complex' if bus_structure_sink else 'message' }"}
cmd_port:
- {domain: message, id: cmd, optional: true}

# ---- Help.

stopband_help: >-
  Set Edges In to Hz to type them in Hz. A stopband of None means that rate less the passband.
  To reject a neighbouring signal, set it
see_resampler: The other options and commands are those of the Farrow Resampler.
