# The best degrees of an LDPC code of rate 1/2 whose bits have at most 20 checks.
name: design-ldpc
study: design
code: {type: ldpc, n: 20000}
channel: {type: awgn}
design: {rate: 1/2, max_degree: 20}
