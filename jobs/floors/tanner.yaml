# Tanner's (155,64) code down to a FER of 1e-15, in about a minute of one core.
name: tanner
study: floor
code: {type: ldpc, matrix: ../tanner-155.qc}
decoder: {max_iterations: 50}
channel: {ebn0_db: {from: 2, to: 9, step: 1}}
