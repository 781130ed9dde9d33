axes:
  part: {keys: [Indemnity, Medical], total: Total}
lines:
  - input: (3a)[part]
    label: Law Adjustment
  - input: (4a)
  - (5a) = (3a) / (1 - (4a))
