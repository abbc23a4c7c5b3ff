name: symmetric-2
arrival_rate: 1.6
service_rates: [1, 1]
policy:
  alpha: 20
  beta: 0.85
  gamma: 0.5
  c: 0.5
