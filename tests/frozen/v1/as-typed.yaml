Name: "fractions, tiny K and a tie"
Arrival-Rate: 1/3
service rates:
  - 1/3
  - 2.5e-1
policy: {alpha: 1e9, gamma: -0.5}
