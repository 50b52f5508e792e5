# The job of serial-defaults.h5, which the first release ran. A fresh job must give both polynomials.
code: {type: serial, k: 8}
channel: {ebn0_db: -2}
frames: {count: 16, capture: none}
sweep:
  code.outer: [{forward: [7, 5]}, {feedback: 13, forward: 15}]
