axes:
  year: 1..999999999
lines: []
