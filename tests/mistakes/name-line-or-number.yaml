lines:
  - (7) = 3
  - (8) = average(7)
  - (9) = round((7))
