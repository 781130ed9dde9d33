# yaml-language-server: $schema=exhibit.schema.json
# A small exhibit to start from, with made-up figures. Lines that start with # are comments.
# Indent with spaces, never tabs. To see it: tieout run FOLDER
format: 1
title: Indicated Rate Change, {latest + 2} Filing
status: Draft

# Whole numbers and dates that fix the layout. Labels show them in braces.
params:
  latest: 2024
  trend_to: 2027-12-01

# The keys that a line can have.
axes:
  year: {keys: latest - 2 .. latest, title: Policy Year, total: Average}

# Each result is rounded to 4 places, and later lines use the rounded value.
round: 4

pages:
  summary:
    - title: Trended Loss Ratios
      rows: year  # years run down and lines across; `columns:` turns the table
      lines:
        - label: Loss Ratio
          input: (1)[year]  # its figures are in inputs.yaml
          require: 0 < (1) and (1) < 3
          message: A loss ratio is a share of premium, so type 62% or 0.62.
        - label: Years of Trend
          formula: (2) = years(date(year + 1, 1, 1), trend_to)
        - label: Trended Loss Ratio
          formula: (3) = (1) * (1 + (4)) ^ (2)
          total: average

    - title: Indicated Change
      lines:
        - label: Annual Trend
          input: (4)
        - label: Permissible Loss Ratio
          input: (5)
        - label: Indicated Change in Rates
          name: rate_change  # a name stays the same when lines are renumbered
          formula: (6) = (3)[Average] / (5) - 1
          show: +0.0%  # changes the display only
