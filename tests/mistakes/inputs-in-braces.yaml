axes:
  part: [Indemnity, Medical]
lines:
  - input: (1)[part]
    value: {Indemnity: 0,5, Medical:2}
  - (2) = (1)
