lines:
  -input: (1)
    value: 2
