axes:
  year: 2020 .. 2023
lines:
  - input: x[year]
    value: {2020: 1, 2021: 2, 2022: 3, 2023: 5}
  - change = x / x[year - 1]
