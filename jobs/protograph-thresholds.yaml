# Thresholds of the three AR4JA protographs of CCSDS, each with its punctured column.
name: protograph-thresholds
study: density
code: {type: ldpc, standard: ccsds-ar4ja, k: 1024}
channel: {type: awgn}
sweep: {code.rate: [1/2, 2/3, 4/5]}
