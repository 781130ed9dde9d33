axes:
  y: 2020..2021
lines:
  - input: a[y]
    value: {2020: 1, 2020: 2, 2021: 3}
  - b = sum(a)
