# DVB-S2: the normal frame at rate 1/2, without its outer BCH code.
name: dvb-s2
code: {type: ldpc, standard: dvb-s2, n: 64800, rate: 1/2}
channel: {ebn0_db: {from: 0.6, to: 0.9, step: 0.1}}
decoder: {schedule: layered, max_iterations: 50}
frames: {count: 2000, errors: 100}
