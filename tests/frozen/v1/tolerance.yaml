name: three-server
arrival_rate: 3.6
service_rates: [1, 1.5, 2]
policy:
  alpha: 20
  beta: 0.85
  gamma: 0.5
  c: 0.5
