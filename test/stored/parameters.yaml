/**:
  ros__parameters:
    tracker: ps_l1
    seed: 7
    initial_box: [10, 20, 30, 40]
    qos: best_effort
    transport: compressed
    acquire: hot_spots
    drop_after: 5
    crop_bottom: 2
    temperature_scale: 0.01
    ps_l1:
      preset: paper
      particles: 50
    thermal:
      memory: 3.0
