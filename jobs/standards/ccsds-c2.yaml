# CCSDS telemetry near the Earth: the (8160, 7136) code C2.
name: ccsds-c2
code: {type: ldpc, standard: ccsds-c2}
channel: {ebn0_db: {from: 3.4, to: 3.8, step: 0.1}}
decoder: {schedule: layered, max_iterations: 50}
frames: {count: 1e5, errors: 100}
