params: {latest: 2023}
lines:
  - label: {latest} Loss Ratio
    formula: (1) = 2
