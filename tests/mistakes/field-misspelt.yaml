lines:
  - inptu: (1)
    value: 1
  - formula: (2) = (1) / 3
    rond: 3
