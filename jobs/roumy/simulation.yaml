# Roumy et al. 2004: a code of 100000 information bits from the best design of methods-awgn.yaml,
# whose threshold is 0.239 dB. The degrees are those of `basin show ARCHIVE code`. The PEG graph
# that the design asks for is set beside a random one.
name: roumy-simulation
channel: {ebn0_db: [0.3, 0.4, 0.5, 0.6]}
decoder: {schedule: turbo, max_iterations: 200}
sweep: {code.construction: [peg, random]}
frames: {count: 1000, errors: 50, capture: none}
code:
  type: ira
  k: 100000
  a: 8
  lambda:
    2: 0.05554367
    3: 0.11680943
    6: 0.10251145
    7: 0.13226691
    15: 0.21130619
    29: 0.16149259
    71: 0.06942112
    72: 0.15064865
