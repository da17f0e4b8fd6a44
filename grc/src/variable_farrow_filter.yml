# SPDX-License-Identifier: GPL-3.0-or-later
label: Farrow Filter Design
text:
  has_spec: method in ('lowpass', 'minimax', 'least_squares')
  rate_a: edge_rate
  rate_b: edge_rate

arguments:
- id: method
  label: Method
  dtype: enum
  options: [lowpass, minimax, least_squares, lagrange, root_raised_cosine, from_taps, load]
  option_labels: [Cheapest lowpass, Minimax, Least squares, Lagrange, Root raised cosine,
                  From polyphase taps, From a file]
- id: segments
  label: Segments
  dtype: int
  default: '18'
  hide: ${ 'none' if method in ('minimax', 'least_squares', 'root_raised_cosine') else 'all' }
- id: degree
  label: Degree
  dtype: int
  default: '5'
  hide: ${ 'all' if method in ('lowpass', 'load') else 'none' }
- filter_spec
- id: constraint
  label: Constraint
  dtype: enum
  options: [none, continuous, interpolating, smooth, smooth_slope]
  hide: ${ 'part' if method in ('minimax', 'least_squares') else 'all' }
- id: rolloff
  label: Roll-off
  dtype: real
  default: '0.35'
  options: ['0.2', '0.25', '0.35', '0.5']
  hide: ${ 'none' if method == 'root_raised_cosine' else 'all' }
- id: taps
  label: Taps
  dtype: real_vector
  default: '[1] * 32'
  hide: &taps ${ 'none' if method == 'from_taps' else 'all' }
- {id: phases, label: Phases, dtype: int, default: '32', hide: *taps}
- id: path
  label: File
  dtype: file_open
  hide: ${ 'none' if method == 'load' else 'all' }

value: >-
  ${ farrow.design.load(path) if method == 'load'
  else farrow.design.lagrange(degree) if method == 'lagrange'
  else farrow.design.from_taps(taps, phases, degree) if method == 'from_taps'
  else farrow.design.root_raised_cosine(segments, degree, rolloff) if method == 'root_raised_cosine'
  else farrow.design.lowpass(@{spec_value}) if method == 'lowpass'
  else getattr(farrow.design, method)(segments, degree, farrow.design.bands(@{spec_value}), constraint) }

var_make: |-
  <%def name="write_spec()">@{spec_in_python}</%def>\
  <% spec = capture(write_spec) %>\
  self.${id} = ${id} = farrow.design.${method}(${ {
      'lowpass': spec,
      'lagrange': degree,
      'root_raised_cosine': f"{segments}, {degree}, {rolloff}",
      'from_taps': f"({taps}), {phases}, {degree}",
      'load': path,
  }.get(str(method), f"{segments}, {degree}, farrow.design.bands({spec}), '{constraint}'") })

summary: |-
  Designs or loads a polynomial filter. To use it, set a Farrow block's Filter to "Given", and its Filter Object to this block's id. The filter is fixed once the flowgraph starts.
parameter_help: |-
  Cheapest lowpass: the smallest filter that meets the specification. Edges are fractions of the lower rate of the block that will run it. @{stopband_help}. Edges in Hz need that Sample Rate.
  Minimax, Least squares: the best filter of the size given. Attenuation and ripple set the bands' weights.
  From polyphase taps: fits the taps that you have for the Polyphase Arbitrary Resampler. Phases is its number of filters.
  From a file: JSON or CSV, as farrow.design.save writes them.
notes: |-
  A segment lasts one input sample in the resampler, and one output sample in the decimator. So to lower the rate with a lowpass from here, use the decimator.
