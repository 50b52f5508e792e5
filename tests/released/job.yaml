code: {type: uncoded, k: 100}
channel: {ebn0_db: [0, 3]}
frames: {count: 64, capture: all}
