axes:
  part: {keys: [Indemnity, Medical], total: Total}
lines:
  - input: (1)[part]
    value: {Indemnity: 1,250, Medical: 2}
  - input: (2)
    value: [$2,221,303]
  - (3) = (1) * (2)
