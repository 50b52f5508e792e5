# CCSDS telecommand: the (128, 64) code.
name: ccsds-tc
code: {type: ldpc, standard: ccsds-tc, n: 128}
channel: {ebn0_db: {from: 2, to: 5, step: 0.5}}
decoder: {max_iterations: 100}
frames: {count: 1e7, errors: 100}
