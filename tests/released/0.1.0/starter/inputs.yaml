# Made-up figures: page, then line, then key. Type each as it is printed.
format: 1

summary:
  (1):
    2022: 0.6200
    2023: 0.6550
    2024: 0.6410
  (4): 2.0%
  (5): 0.6800
