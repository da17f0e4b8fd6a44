# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_farrow_filter
label: Farrow Filter Design
category: '[Farrow]'
flags: [show_id, python]

parameters:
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
- id: passband
  label: Passband
  dtype: real
  default: '0.4'
  hide: &spec ${ 'none' if method in ('lowpass', 'minimax', 'least_squares') else 'all' }
- {id: stopband, label: Stopband, dtype: raw, default: None, hide: *spec}
- {id: attenuation_db, label: Attenuation (dB), dtype: real, default: '80', hide: *spec}
- {id: ripple_db, label: Ripple (dB), dtype: real, default: '0.1', hide: *spec}
- id: constraint
  label: Constraint
  dtype: enum
  options: [none, continuous, interpolating, smooth]
  hide: ${ 'part' if method in ('minimax', 'least_squares') else 'all' }
- id: rolloff
  label: Roll-off
  dtype: real
  default: '0.35'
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
  else farrow.design.lowpass(farrow.filter_spec(passband, stopband, attenuation_db, ripple_db)) if method == 'lowpass'
  else getattr(farrow.design, method)(segments, degree, farrow.design.bands(farrow.filter_spec(passband, stopband, attenuation_db, ripple_db)), constraint) }

templates:
  imports: from gnuradio import farrow
  var_make: |-
    <% spec = f"farrow.filter_spec({passband}, {stopband}, {attenuation_db}, {ripple_db})" %>\
    self.${id} = ${id} = farrow.design.${method}(${ {
        'lowpass': spec,
        'lagrange': degree,
        'root_raised_cosine': f"{segments}, {degree}, {rolloff}",
        'from_taps': f"({taps}), {phases}, {degree}",
        'load': path,
    }.get(str(method), f"{segments}, {degree}, farrow.design.bands({spec}), '{constraint}'") })

documentation: |-
  Designs or loads a polynomial filter. To use it, set a Farrow block's Filter to "Given", and its Filter Object to this block's id. The filter is fixed once the flowgraph starts.

  Cheapest lowpass: the smallest filter that meets the specification. Edges are in cycles per segment, and a stopband of None means 1 - passband.
  Minimax, Least squares: the best filter of the size given. Attenuation and ripple set the bands' weights.
  From polyphase taps: fits the taps that you have for the Polyphase Arbitrary Resampler. Phases is its number of filters.
  From a file: JSON or CSV, as farrow.design.save writes them.

  A segment lasts one input sample in the resampler, and one output sample in the decimator. So to lower the rate with a lowpass from here, use the decimator.

file_format: 1
