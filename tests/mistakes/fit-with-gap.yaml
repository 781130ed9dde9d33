axes:
  year: 2020 .. 2023
lines:
  - input: x[year]
    value: {2020: 1, 2021: 2, 2022: 3, 2023: 5}
  - a = logest(x[2020, 2021, 2023])
  - b = logest(exclude_high_low(x))
  - c = logest(last(x, 7))
