# SPDX-License-Identifier: GPL-3.0-or-later
label: Farrow Cosine Analyzer
class: cosine_analyzer_ff
header: cosine_bank.h
text: {input_type: "'float'", output_type: "'float'"}

arguments: [cosine_arguments]
options:
- [cosine_options]

inputs: [signal_input]
outputs: [{use: band_ports, dtype: "${ output_format.port or 'float' }"}]

summary: |-
  Splits a real signal into equal bands from 0 Hz to half its rate. Each band comes out at the rate divided by the number of bands, so there are as many samples as went in.
parameter_help: |-
  Bands: any number from 2 to 4096.
  Vector Port: one port whose items hold every band.
notes: |-
  The bands hold aliases of their neighbours, which a Farrow Cosine Synthesizer cancels. Odd bands come out with their frequencies reversed. Each tag goes to every band.
