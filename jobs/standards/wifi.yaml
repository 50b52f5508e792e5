# Wi-Fi (802.11n). At 3.75 dB, AFF3CT's reference curve has 103 errors in 3106 frames.
name: wifi
code: {type: ldpc, standard: wifi, n: 648, rate: 5/6}
channel: {ebn0_db: {from: 3, to: 4.5, step: 0.25}}
decoder: {schedule: layered, max_iterations: 10}
frames: {count: 1e6, errors: 100}
