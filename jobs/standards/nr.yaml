# 5G NR: one code block of base graph 1 at rate 1/2. Try modulation, code.crc and code.rv.
name: nr
code: {type: ldpc, standard: nr, k: 4224, n: 8448}
channel: {ebn0_db: {from: 0.75, to: 1.5, step: 0.25}}
decoder: {schedule: layered, max_iterations: 20}
frames: {count: 1e5, errors: 100}
