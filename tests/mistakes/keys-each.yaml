axes:
  year: 2020 .. 2023
lines:
  - input: x[year]
    value: {2020: 1, 2021: 2, 2022: 3, 2023: 5}
  - each: year
    formula: (1a)..(1c) = x
  - (2) = average((1a)..(1c))
