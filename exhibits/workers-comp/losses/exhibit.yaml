format: 1
title: "Workers Compensation: Losses and Loss Adjustment Expense"
header: {left: Workers Compensation, right: Losses}
footer: {center: "Page {page} of {pages}"}
notes:
  - Figures from Appendix D of Werner and Modlin, Basic Ratemaking, 5th edition (Casualty Actuarial Society, 2016).

uses: {premium: ../premium, development: ../development}

params: {latest: 2016}

axes:
  year: {keys: latest - 4 .. latest, title: Accident Year, total: Total}
  period: {keys: latest - 4 .. latest, title: Accident Year, total: Projected}

templates:
  cost_level:  # each year's factor is the next year's, times the next year's change
    takes: [part, line, change]
    lines:
      - label: Factor to Adjust $part Benefits to Projected Cost Level
        formula:
          - $line[latest - 4 .. latest - 1] = [1 + next($change)] * next($line)
          - $line[latest] = 1 + $change[Projected]
        prints: "= [1 + $change] * $line, both of the next year"
        round: 3
  loss_ratios:
    takes: [part, page, benefits]
    tables:
      - title: Loss Ratios, $part Losses Only
        header: {right: $part-3}
        rows: year
        show: $#,##0
        lines:
          - {label: Projected Loss Cost Premium, formula: (1) = premium.projected, prints: Premium}
          - {label: Reported $part Losses, input: "(2)[year]", total: sum}
          - label: $part Loss Development Factor
            formula: (3)[year] = development.$page.cumulative[12 * (latest + 1 - year)]
            prints: $part-1
            show: "0.000"
          - label: Factor to Adjust $part Benefits to Projected Cost Level
            formula: (4)[year] = $benefits[year]
            prints: $part-2
            show: "0.000"
          - {label: Projected Ultimate $part Losses, formula: (5) = (2) * (3) * (4), total: sum}
          - {label: Expected $part Loss Ratio, name: "${page}_ratio", formula: (6) = (5) / (1), round: 3, show: 0.0%}

pages:
  indemnity_benefits:
    - title: Indemnity Benefit Cost Level Factors
      header: {right: Indemnity-2}
      rows: period
      lines:
        - {label: Benefit Level Change, input: "(1)[period]", total: input, between: -90% .. 90%}
        - {label: Annual Impact on Benefits due to Wage Inflation, input: "(2)[period]", total: input, between: -50% .. 50%}
        - {label: Combined Impact on Benefits, formula: "(3) = [1 + (1)] * [1 + (2)] - 1", round: 3, show: 0.0%}
        - use: cost_level
          with: {part: Indemnity, line: (4), change: (3)}
  indemnity:
    - use: loss_ratios
      with: {part: Indemnity, page: indemnity, benefits: indemnity_benefits.(4)}

  medical_benefits:
    - title: Medical Benefit Cost Level Factors
      header: {right: Medical-2}
      rows: period
      lines:
        - {label: Medical Fee Schedule Change, input: "(1)[period]", total: input, exact: true, between: -90% .. 90%}
        - {label: Annual "Other Medical" Level Change, input: "(2)[period]", total: input, between: -50% .. 50%}
        - {label: Portion of Medical Losses Subject to Fee Schedules, input: "(3)[period]", total: input, between: 0 .. 1}
        - {label: Combined Effect, formula: "(4) = (1) * (3) + (2) * [1 - (3)]", round: 3, show: 0.0%}
        - use: cost_level
          with: {part: Medical, line: (5), change: (4)}
  medical:
    - use: loss_ratios
      with: {part: Medical, page: medical, benefits: medical_benefits.(5)}

  alae:
    - title: ALAE Ratio
      header: {right: LAE-2}
      rows: year
      show: $#,##0
      lines:
        - label: Projected Ultimate Indemnity and Medical Losses
          formula: (1) = indemnity.(5) + medical.(5)
          prints: From Indemnity-3 and Medical-3
        - {label: Paid ALAE, input: "(2)[year]", total: sum}
        - label: ALAE Development Factor
          formula: (3)[year] = development.alae.cumulative[12 * (latest + 1 - year)]
          prints: LAE-1
          show: "0.000"
        - {label: Ultimate ALAE, formula: (4) = (2) * (3), total: sum}
        - {label: ALAE Ratio, formula: (5) = (4) / (1), round: 3, show: 0.0%}
        - {label: Selected Ratio, name: alae_ratio, formula: "(6) = (5)[Total]", selectable: true, show: 0.0%}

  ulae:
    - title: ULAE Ratio
      header: {right: LAE-3}
      rows: year
      show: $#,##0
      lines:
        - {label: Calendar Year Paid Indemnity and Medical Losses, input: "(1)[year]", total: sum}
        - {label: Calendar Year Paid ULAE, input: "(2)[year]", total: sum}
        - {label: ULAE as % of Losses, formula: (3) = (2) / (1), round: 3, show: 0.0%}
        - {label: Selected Percentage, name: ulae_ratio, formula: "(4) = (3)[Total]", selectable: true, show: 0.0%}
