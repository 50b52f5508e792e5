# 5G NR: uplink control information on a polar code, with its CRC and rate matching, by list size.
name: nr-polar
code: {type: polar, standard: nr, k: 100, n: 240}
channel: {ebn0_db: {from: 1, to: 3, step: 0.5}}
frames: {count: 2e5, errors: 100}
sweep:
  decoder.list: [1, 8, 32]
