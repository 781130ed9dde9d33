format: 1

development:
  tail: 1.05
