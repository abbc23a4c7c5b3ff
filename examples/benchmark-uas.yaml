name: benchmark-uas
arrival_rate: 11.2
service_rates: [0.5, 0.7, 0.9, 1.1, 1.3, 1.5, 1.7, 1.9, 2.1, 2.3]
policy:
  alpha: 10
  beta: 1
  gamma: 1
  c: 1
