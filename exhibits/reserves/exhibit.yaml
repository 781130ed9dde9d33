format: 1
title: "U.S. Industry Auto: Ultimate Claims by Three Methods"
header: {left: [U.S. Industry Auto, Thousands of Dollars], right: [Exhibit I, "Sheet {sheet}"]}
footer: {center: "Page {page} of {pages}"}
notes:
  - "Figures from Friedland, Estimating Unpaid Claims Using Basic Techniques, version 3 (Casualty Actuarial
    Society, 2010), chapters 7, 9 and 10. Amounts are in thousands of dollars."

axes:
  year: {title: Accident Year, total: Total}
  age: {title: Age in Months}

templates:
  development:
    takes: [title, file]
    tables:
      - title: $title Claim Development
        rows: year
        columns: age
        show: "0.000"
        lines:
          - label: $title Claims
            input: claims[year][age]
            file: $file
            show: "#,##0"
          - label: Age-to-Age Factors
            formula: link = next(claims, age) / claims
      - subtitle: Averages and Selections
        columns: age
        show: "0.000"
        lines:
          - label: Simple Average, Latest 5
            formula: simple_5 = average(latest(link[age], 5))
          - label: Simple Average, Latest 3
            formula: simple_3 = average(latest(link[age], 3))
          - label: Latest 5 without High and Low
            formula: exhilo_5 = average(exclude_high_low(latest(link[age], 5), 3))
          - label: Volume-Weighted, Latest 5
            formula: volume_5 = weighted_average(latest(link[age], 5), claims[age])
          - label: Volume-Weighted, Latest 3
            formula: volume_3 = weighted_average(latest(link[age], 3), claims[age])
          - label: Geometric Average, Latest 4
            formula: geometric_4 = geomean(latest(link[age], 4))
          - label: Selected
            formula: selected = simple_3
            round: 3
            selectable: true
          - label: Tail Factor
            input: tail
            exact: true
            between: 0.5 .. 3
          - label: Cumulative Factor to Ultimate
            formula: cdf[age] = product(onward(selected)) * tail
            round: 3

pages:
  reported:
    - use: development
      with: {title: Reported, file: reported.csv}
  paid:
    - use: development
      with: {title: Paid, file: paid.csv}

  chain_ladder:
    - title: Chain Ladder
      rows: year
      show: "#,##0"
      lines:
        - {label: Age in Months, formula: "(1) = latest(keys(reported.claims))"}
        - {label: Reported Claims, formula: (2) = latest(reported.claims), total: sum}
        - {label: Paid Claims, formula: (3) = latest(paid.claims), total: sum}
        - {label: Reported Factor to Ultimate, formula: "(4) = lookup((1), keys(reported.cdf), reported.cdf)", show: "0.000"}
        - {label: Paid Factor to Ultimate, formula: "(5) = lookup((1), keys(paid.cdf), paid.cdf)", show: "0.000"}
        - {label: Ultimate from Reported, name: chain_ladder_reported, formula: (6) = (2) * (4), total: sum, emphasis: true}
        - {label: Ultimate from Paid, name: chain_ladder_paid, formula: (7) = (3) * (5), total: sum, emphasis: true}

  bornhuetter_ferguson:
    - title: Bornhuetter-Ferguson
      rows: year
      show: "#,##0;(#,##0);-"
      lines:
        - {label: Expected Claims, input: "(1)[year]", file: years.csv, total: sum}
        - {label: Percent Unreported, formula: (2) = 1 - 1 / chain_ladder.(4), show: 0.0%, prints: "= 1 - 1 / Sheet 3, (4)"}
        - {label: Percent Unpaid, formula: (3) = 1 - 1 / chain_ladder.(5), show: 0.0%, prints: "= 1 - 1 / Sheet 3, (5)"}
        - {label: Expected Unreported, formula: (4) = (1) * (2), total: sum}
        - {label: Expected Unpaid, formula: (5) = (1) * (3), total: sum}
        - label: Ultimate from Reported
          name: bf_reported
          formula: (6) = chain_ladder.(2) + (4)
          prints: = reported claims on Sheet 3 + (4)
          emphasis: true
        - label: Ultimate from Paid
          name: bf_paid
          formula: (7) = chain_ladder.(3) + (5)
          prints: = paid claims on Sheet 3 + (5)
          emphasis: true

  cape_cod:
    - title: Cape Cod
      chart: {bars: (1), lines: (5), title: Premium and Claim Ratio}
      rows: year
      show: "#,##0"
      lines:
        - {label: Earned Premium, input: "(1)[year]", file: years.csv, total: sum}
        - {label: Reported Claims, formula: (2) = chain_ladder.(2), prints: Sheet 3}
        - {label: Percent Reported, formula: (3) = 1 / chain_ladder.(4), show: 0.0%, prints: "= 1 / Sheet 3, (4)"}
        - {label: Used-Up Premium, formula: (4) = (1) * (3), total: sum}
        - {label: Claim Ratio, formula: (5) = (2) / (4), show: 0.0%}
        - {label: Expected Claims, formula: "(6) = (1) * (5)[Total]"}
        - {label: Expected Unreported, formula: "(7) = (6) * [1 - (3)]", total: sum}
        - {label: Ultimate Claims, name: cape_cod_reported, formula: (8) = (2) + (7), emphasis: true}
