format: 1
title: Class Rates
status: Made-up data
header:
  left: [Example Mutual Insurance Company, Workers Compensation]
  right: [Exhibit 7, "Sheet {sheet} of {sheets}"]
footer: {left: "Effective {effective_date:mmmm d, yyyy}", center: "{status}", right: "Page {page} of {pages}"}
notes:
  - Every class and figure here is made up, to show the method.

params: {latest: 2024, effective_date: 2026-01-01}

axes:
  year: {keys: latest - 2 .. latest, title: Calendar Year, total: Total}
  effective: {file: rate-changes.csv, title: Effective Date}
  claims: {file: credibility.csv, title: Claims at Least}
  class: {file: classes.csv, title: Class, total: Total}
  industry: {groups: class, title: Industry Group, total: Total}

pages:
  level:
    - title: Overall Rate Level
      subtitle: Rate History
      rows: effective
      lines:
        - {label: Rate Change, input: "change[effective]", file: rate-changes.csv, exact: true, between: -50% .. 50%}
        - {label: Rate Level, formula: level = product(so_far(1 + change)), show: "0.0000"}
    - subtitle: Loss Ratio at Current Rates
      rows: year
      show: $#,##0
      lines:
        - {label: Earned Premium, input: "(1)[year]", total: sum}
        - label: Average Rate Level
          formula: (2)[year] = earned_level(change, keys(change), date(year, 1, 1), date(year + 1, 1, 1), 12)
          prints: By the parallelogram method, for annual policies written evenly
          show: "0.0000"
        - label: On-Level Factor
          formula: (3) = latest(level) / (2)
          prints: "= {latest(level)} / (2)"
          round: 4
          show: "0.0000"
        - {label: On-Level Premium, formula: (4) = (1) * (3), total: sum}
        - {label: Projected Losses, input: "(5)[year]", total: sum}
        - {label: Loss Ratio, formula: (6) = (5) / (4), show: 0.0%}
        - {label: Permissible Loss Ratio, input: (7), show: 0.0%, between: 0 .. 1}
        - label: Overall Rate Change
          name: overall_change
          formula: (8) = (6)[Total] / (7) - 1
          round: 3
          show: +0.0%
          selectable: true
          emphasis: true

  experience:
    - title: Class Experience
      rows: class
      file: classes.csv
      show: "#,##0"
      lines:
        - {label: Payroll, input: "(1)[class]", total: sum, between: 0 ..}
        - {label: Current Rate, input: "(2)[class]", show: "0.00", between: 0.01 .. 100}
        - {label: Current Premium, name: premium, formula: (3) = (1) * (2) / 100, total: sum}
        - {label: Losses, input: "(4)[class]", total: sum, between: 0 ..}
        - {label: Claim Count, input: "(5)[class]", total: sum, exact: true}
        - label: Relative Loss Ratio
          formula: (6) = (4) / (3) / [sum((4)) / sum((3))]
          prints: = (4) / (3), over the same ratio for all classes
          show: "0.000"
        - label: Credibility
          formula: (7)[class] = lookup((5), keys(groups.credibility), groups.credibility)
          prints: Sheet 3
          show: 0%

  groups:
    - title: Industry Groups and Credibility
      rows: industry
      chart: {bars: (1), lines: (3), title: Premium and Relative Loss Ratio}
      show: "#,##0"
      lines:
        - {label: Current Premium, formula: "(1)[industry] = sum(premium[industry])", total: sum}
        - {label: Losses, formula: "(2)[industry] = sum(experience.(4)[industry])", total: sum}
        - {label: Relative Loss Ratio, formula: "(3) = (2) / (1) / [(2)[Total] / (1)[Total]]", show: "0.000"}
    - subtitle: Credibility by Claim Count
      rows: claims
      lines:
        - {label: Credibility, input: "credibility[claims]", file: credibility.csv, exact: true, between: 0 .. 1}

  rates:
    - title: Proposed Class Rates
      rows: class
      show: "0.000"
      lines:
        - label: Weighted Relativity
          formula: (1)[class] = experience.(7) * experience.(6) + [1 - experience.(7)] * groups.(3)
          prints: The class's relative loss ratio and its group's, weighted by credibility
        - label: Capped Relativity
          formula: (2) = min(max((1), 1 - cap), 1 + cap)
          prints: "= (1), held within {cap} of 1"
        - label: Balanced Relativity
          formula: (3) = (2) / weighted_average((2), premium)
          prints: = (2), over its average weighted by current premium
        - label: Proposed Rate
          name: proposed_rate
          formula: (4) = experience.(2) * (3) * [1 + overall_change]
          prints: "= current rate * (3) * {1 + overall_change:0.000}"
          emphasis: true
          round: 2
          show: "0.00"
          selectable: true
        - {label: Proposed Premium, formula: (5) = experience.(1) * (4) / 100, total: sum, show: "#,##0"}
        - {label: Change, name: premium_change, formula: (6) = (5) / premium - 1, show: +0.0%}
        - {label: Cap on a Change in Relativity, input: cap, hidden: true, exact: true, show: 0%, between: 0 .. 1}
