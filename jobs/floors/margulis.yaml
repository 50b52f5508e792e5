# The Margulis code from its waterfall to a FER of 1e-12. Its floor comes from (12,4) and (14,4)
# trapping sets, which the study finds by itself.
name: margulis
study: floor
code: {type: ldpc, matrix: margulis.alist}
decoder: {max_iterations: 50}
channel: {ebn0_db: [1.5, 1.8, 2.1, 2.8, 3.7, 4.7]}
floor: {precision: 0.35}
