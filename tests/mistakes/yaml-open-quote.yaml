lines:
  - label: "Loss Ratio
    formula: (1) = 2
