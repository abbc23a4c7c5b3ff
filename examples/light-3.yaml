name: light-3
arrival_rate: 2
service_rates: [2, 3, 5]
policy:
  alpha: 20
  beta: 0.85
  gamma: 0.5
  c: 0.5
