name: asymmetric-2
arrival_rate: 2.4
service_rates: [1, 2]
policy:
  alpha: 20
  beta: 0.85
  gamma: 0.5
  c: 0.5
