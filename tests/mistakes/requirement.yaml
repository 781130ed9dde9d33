lines:
  - input: (4a)
    value: 8.76
    require: 0 < (4a) and (4a) < 1
    message: Type the factor as 8.76% or 0.0876.
  - (5a) = sqrt(1 - (4a))
