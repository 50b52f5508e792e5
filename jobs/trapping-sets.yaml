# The small trapping sets and short cycles of Tanner's (155,64) code.
name: trapping-sets
study: trapping
code: {type: ldpc, matrix: tanner-155.qc}
trapping: {max_a: 10, max_b: 4}
