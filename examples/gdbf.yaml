# For the plug-in in gdbf.c: basin run gdbf.yaml --plugin gdbf.so
code: {type: ldpc, n: 1008, dv: 3, dc: 6}
channel: {ebn0_db: [3, 4, 5]}
decoder: {algorithm: plugin, max_iterations: 100}
frames: {count: 5000, errors: 50, capture: none}
sweep: {decoder.settings.threshold: [-0.9, -0.6, -0.3]}
