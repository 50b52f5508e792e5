# An IRA code of rate 1/2 without information bits of degree 2, and what that costs in threshold.
# `basin show design-low-floor.h5 code` prints it as the `code` block of a job.
name: design-low-floor
study: design
code: {type: ira, k: 10000}
channel: {type: awgn}
design: {rate: 1/2, a: 8, method: 1, max_lambda2: 0}
