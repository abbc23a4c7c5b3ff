name: benchmark
arrival_rate: 11.2
service_rates: [0.5, 0.7, 0.9, 1.1, 1.3, 1.5, 1.7, 1.9, 2.1, 2.3]
policy:
  alpha: 20
  beta: 0.85
  gamma: 0.5
  c: 0.5
