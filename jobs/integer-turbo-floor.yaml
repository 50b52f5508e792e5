# The error floor of the integer turbo decoder at its default word lengths, beside floating point.
name: integer-turbo-floor
study: floor
code: {type: lte, k: 256}
channel: {ebn0_db: [4, 5]}
decoder: {algorithm: max-log, extrinsic_scale: 0.75, max_iterations: 8}
floor: {decodes: 400000}
sweep:
  decoder.precision: [single, int16]
