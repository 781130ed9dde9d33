axes:
  part: [Indemnity, Medical, Total]
lines:
  - label: &LAE ratio
    formula: (1)[part] = 2
