# SPDX-License-Identifier: GPL-3.0-or-later
label: Farrow Cosine Synthesizer
class: cosine_synthesizer_ff
header: cosine_bank.h
text: {input_type: "'float'", output_type: "'float'"}

arguments: [cosine_arguments]
options:
- [cosine_options]

inputs: [{use: band_ports, dtype: "${ input_format.port or 'float' }"}]
outputs: [{domain: stream, dtype: "${ output_format.port or 'float' }"}]

summary: |-
  Joins the bands of a Farrow Cosine Analyzer again. If they are unchanged, it returns that block's input, with no delay.
parameter_help: |-
  Bands: any number from 2 to 4096.
  Vector Port: one port whose items hold every band.
notes: |-
  Where two neighbouring bands have unequal gains, a tone near their border gets an alias on its other side. The tags of all inputs are merged.
