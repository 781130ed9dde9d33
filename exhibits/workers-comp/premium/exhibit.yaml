format: 1
title: "Workers Compensation: Premium"
header: {left: Workers Compensation, right: Premium}
footer: {center: "Page {page} of {pages}"}
notes:
  - Figures from Appendix D of Werner and Modlin, Basic Ratemaking, 5th edition (Casualty Actuarial Society, 2016).

params: {latest: 2016}

axes:
  year: {keys: latest - 4 .. latest, title: Accident Year, total: Total}

pages:
  projection:
    - title: Calculation of Projected Premium
      header: {right: Premium}
      rows: year
      round: 3
      lines:
        - label: Industry Loss Cost Premium
          input: (1)[year]
          total: sum
          round: none
          show: $#,##0
          note: At the current rate level, with no company deviations, expense or profit.
        - {label: Annual Payroll Level Change, input: "(2)[year]", between: -50% .. 50%}
        - label: Factor to Current Wage Level
          formula:
            - (3)[latest - 4 .. latest - 1] = [1 + next((2))] * next((3))
            - (3)[latest] = 1
          prints: "= [1 + (2)] * (3), both of the next year"
        - label: Expected Future Wage Level Change
          formula: (4)[year] = [1 + wage_trend] ^ 2 - 1
          show: 0.0%
        - {label: Annual Wage Trend, input: wage_trend, inline: true, hidden: true, exact: true, between: -50% .. 50%}
        - {label: Factor to Adjust to Future Wage Level, formula: "(5) = (3) * [1 + (4)]"}
        - {label: Historical Average Experience Modification, input: "(6)[year]", between: 0.5 .. 2}
        - {label: Expected Average Experience Modification, input: "(7)[year]", between: 0.5 .. 2}
        - label: Projected Loss Cost Premium
          name: projected
          formula: (8) = (1) * (5) * (7) / (6)
          total: sum
          round: 0
          show: $#,##0
