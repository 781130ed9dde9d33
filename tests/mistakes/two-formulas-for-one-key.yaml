axes:
  part: {keys: [Indemnity, Medical], total: Total}
lines:
  - formula:
      - (1)[part] = 2
      - (1)[Medical] = 3
