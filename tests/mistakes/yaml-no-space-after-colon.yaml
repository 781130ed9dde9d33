lines:
  - label: Loss Ratio
    formula:(1) = 2
  - (2) = 3
