axes:
  year: 2020 .. 2023
lines:
  - input: x[year]
    value: {2020: 1, 2021: 2, 2022: 3, 2023: 5}
  - a = b + x
  - b = a * 2
