# The turbo code of Berrou et al. across its waterfall: error rates, and how long frames take.
name: quickstart
code: {type: turbo, k: 1024, feedback: 37, forward: 21, interleaver: random}
channel:
  ebn0_db: {from: 0, to: 1.25, step: 0.25}
decoder: {max_iterations: 50, stop: {min: 10}} # stop once every |LLR| has reached 10
frames: {count: 10000, errors: 200}
