lines:
  - label: Bulletin #12, page 4
    formula: (1) = 2  # a real comment
