# What the default word lengths of the integer turbo decoder cost: the same frames in both precisions.
name: integer-turbo
code: {type: lte, k: 1024}
channel: {ebn0_db: [0.7, 0.75]}
decoder: {algorithm: max-log, extrinsic_scale: 0.75, max_iterations: 6, stop: genie}
frames: {count: 3e4, capture: none}
sweep:
  decoder.precision: [single, int16]
