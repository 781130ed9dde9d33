axes:
  year: {keys: 2021 .. 2023, total: Average}
lines:
  - formula: f[year] = 2
    not_applicable: f[2023] = 1
    total: average
