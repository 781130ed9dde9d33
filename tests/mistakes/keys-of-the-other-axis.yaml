axes: {ay: 2023 .. 2024, age: [12, 24]}
lines:
  - paid[ay][age] = age
  - (1)[age] = sum(paid[2023 .. 2025 - age / 12])
