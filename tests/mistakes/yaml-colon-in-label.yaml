lines:
  - label: Note: amended
    formula: (1) = 2
