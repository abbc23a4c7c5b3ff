system:
  num_servers: 2
  arrival_rate: 2.4
  service_rates: [1.0, 2.0]
  alpha: 10.0
simulation:
  seed: 42
policy:
  name: uas
