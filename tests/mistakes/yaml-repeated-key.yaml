lines:
  - input: (1)
    value: 1
    value: 2
  - (2) = (1)
