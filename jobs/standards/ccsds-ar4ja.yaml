# CCSDS telemetry for deep space: the AR4JA code of 1024 bits at rate 1/2.
name: ccsds-ar4ja
code: {type: ldpc, standard: ccsds-ar4ja, k: 1024, rate: 1/2}
channel: {ebn0_db: {from: 1, to: 2, step: 0.25}}
decoder: {schedule: layered, max_iterations: 100}
frames: {count: 1e6, errors: 100}
