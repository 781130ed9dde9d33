axes:
  year: 2021-2023
lines: []
