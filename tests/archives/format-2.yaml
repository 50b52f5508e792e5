# The job of format-2.h5, which every later version must open whole. Its arithmetic has revision 2,
# and its two systems have different defaults.
name: format 2
source: zeros
code: {type: turbo, k: 16, feedback: 13, forward: 15, interleaver: random}
channel: {type: bec, p: [0.6, 0.7]}
decoder: {max_iterations: 4}
frames: {count: 20, compare_rules: [genie]}
sweep: {decoder.precision: [single, double]}
