format: 2
lines:
  - novelty: 1
