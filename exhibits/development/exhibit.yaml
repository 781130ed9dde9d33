format: 1
title: Loss Development
notes:
  - The triangle is the Reinsurance Association of America's (Historical Loss Development, 1991). The tail is made up.

axes:  # triangle.csv gives their keys
  year: {title: Accident Year, total: Total}
  age: {title: Age in Months}

pages:
  development:
    - title: Development Factors
      rows: year
      columns: age
      show: "0.000"
      lines:
        - {label: Cumulative Claims, input: "claims[year][age]", file: triangle.csv, show: "#,##0"}
        - {label: Age-to-Age Factors, formula: "link = next(claims, age) / claims"}
    - subtitle: Averages of the Age-to-Age Factors
      columns: age
      show: "0.000"
      lines:  # link[age] is the column at one age
        - {label: "Simple, All Years", formula: "simple_all = average(link[age])"}
        - {label: "Volume-Weighted, All Years", formula: "volume_all = weighted_average(link[age], claims[age])"}
        - {label: "Volume-Weighted, Latest 3", formula: "volume_3 = weighted_average(latest(link[age], 3), claims[age])"}
        - {label: Latest 5 without High and Low, formula: "exhilo_5 = average(exclude_high_low(latest(link[age], 5), 3))"}
        - {label: "Geometric, All Years", formula: "geometric_all = geomean(link[age])"}
        - {label: Selected, formula: selected = volume_all, selectable: true}
        - {label: Tail Factor, input: tail, between: 0.5 .. 3}
        - {label: Cumulative Factor, formula: "cdf[age] = product(onward(selected)) * tail"}
    - subtitle: Chain Ladder
      rows: year
      show: "#,##0;(#,##0);-"
      chart: {bars: reported, lines: ultimate, title: Latest and Ultimate Claims}
      lines:
        - {label: Age in Months, formula: "months = latest(keys(claims))"}
        - {label: Latest Claims, formula: reported = latest(claims), total: sum}
        - {label: Cumulative Factor, formula: "factor = lookup(months, keys(cdf), cdf)", show: "0.000"}
        - {label: Ultimate Claims, formula: "ultimate = reported * factor", total: sum, emphasis: true}
        - {label: Unreported Claims, formula: "unreported = ultimate - reported"}
