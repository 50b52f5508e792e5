# Common convolutional codes under soft-decision Viterbi decoding, on short frames.
name: convolutional
channel: {ebn0_db: [1, 2, 3, 4]}
frames: {count: 2e5, errors: 200, capture: none}
sweep:
  code:
    - {type: convolutional, k: 120, forward: [171, 133]}
    - {type: convolutional, k: 120, forward: [133, 171], puncture: [110, 101]}
    - {type: convolutional, k: 120, forward: [561, 753]}
    - {type: convolutional, k: 120, forward: [133, 171, 165], tail_biting: true}
