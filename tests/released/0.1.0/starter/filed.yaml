# Tieout's own results, recorded by `tieout freeze`. `tieout check` says if any has changed.
format: 1
origin: frozen

summary:
  # Years of Trend
  (2):
    2022: 4.9167
    2023: 3.9167
    2024: 2.9167
  # Trended Loss Ratio
  (3):
    2022: 0.6834
    2023: 0.7078
    2024: 0.6791
    Average: 0.6901
  # Indicated Change in Rates
  (6): +1.49%
