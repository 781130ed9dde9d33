lines:
  - input: (3b)
    value: 0.6194
  - input: (4a)
    value: 1.0
  - (5a) = (3b) / (1.0 - (4a))
  - (6) = 1 / (5a)
