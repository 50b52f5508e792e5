# WiMAX (802.16e). At 1.75 dB, AFF3CT's reference curve has 101 errors in 2131 frames.
name: wimax
code: {type: ldpc, standard: wimax, n: 576, rate: 1/2}
channel: {ebn0_db: {from: 1.25, to: 2.75, step: 0.25}}
decoder: {algorithm: min-sum, extrinsic_scale: 0.825, schedule: layered, max_iterations: 100}
frames: {count: 1e6, errors: 100}
