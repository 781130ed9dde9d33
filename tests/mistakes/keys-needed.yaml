axes:
  part: {keys: [Indemnity, Medical], total: Total}
lines:
  - (1)[part] = 2
  - (2)[Indemnity, Medicl] = 3
  - (3)[part, Total] = (1)
