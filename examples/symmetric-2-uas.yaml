name: symmetric-2-uas
arrival_rate: 1.6
service_rates: [1, 1]
policy:
  alpha: 10
  beta: 1
  gamma: 1
  c: 1
