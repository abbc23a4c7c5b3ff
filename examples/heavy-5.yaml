name: heavy-5
arrival_rate: 9.5
service_rates: [1, 1.5, 2, 2.5, 3]
policy:
  alpha: 20
  beta: 0.85
  gamma: 0.5
  c: 0.5
