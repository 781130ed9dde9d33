format: 1
title: "Exhibit 12: Indicated Residual Market Rate Change, {year(trend_to) - 1} Filing"
status: Superseded
header:
  left: ["Delaware Compensation Rating Bureau, Inc.", Workers Compensation]
  right: [Exhibit 12, "{year(trend_to) - 1} Filing"]
footer: {left: "{status}", center: "Page 12.{sheet}", right: "Sheet {page} of {pages}"}
notes:
  - Line (3a) allows for the direct savings from House Bill 373.

params:
  latest: 2015  # the latest policy year
  trend_to: 2018-12-01

axes:
  part: {keys: [Indemnity, Medical], total: Total}
  group: {keys: [Mfg., Cont., Other], total: Total}
  year: {keys: latest - 12 .. latest, title: Policy Year, total: Average}
  experience: {of: year, last: 4}
  fitted: {of: year, last: 7}
  second_fit: {of: year, except: 2009 .. 2010, last: 7}

round: 4

templates:  # what the trend pages share
  severity:
    takes: [part]
    tables:
      - title: Determination of Trend, $part
        columns: year
        lines:
          - {label: Actual Loss Ratio, input: "actual[fitted]", between: 0 .. 3}
          - {label: Normalized Frequency, formula: "normalized[fitted] = frequency.normalized"}
          - {label: Severity Loss Ratio, formula: severity = actual / normalized}
          - {formula: x = position(severity), round: 0}
          - y = severity
  trended:
    takes: [part]
    tables:
      - rows: year
        lines:
          - {label: Annual Trend Factor, name: "${part}_annual_factor", formula: "(1)[experience] = 1 + selected", round: none}
          - label: "Trend Period, # Years to {trend_to:m/d/yy}"
            name: ${part}_period
            formula: (2)[experience] = years(date(year + 1, 1, 1), trend_to)
          - {label: Severity Trend Factor, name: "${part}_severity_factor", formula: (3) = (1) ^ (2)}
          - label: Frequency Trend Factor
            name: ${part}_frequency_factor
            formula: (4)[experience] = frequency.(3)
            note: See Page 12.4, column (3).
      - subtitle: Trended Loss Ratio
        rows: year
        lines:
          - {label: Actual Loss Ratio, name: "${part}_actual", formula: "(5)[experience] = actual"}
          - {label: Combined Trend Factor, name: "${part}_combined_factor", formula: (6) = (3) * (4)}
          - {label: Trended Loss Ratio, name: "${part}_trended", formula: (7) = (5) * (6), total: average}

pages:
  summary:
    - title: Indicated Change in Rate Level
      columns: part
      lines:
        - label: Policy Year {year} Loss and Loss Adjustment Expense Ratio
          name: loss_ratio
          each: experience
          formula:
            - (1a)..(1d)[Indemnity] = indemnity.actual
            - (1a)..(1d)[Medical] = medical.actual
          total: sum
        - label: Average (Midpoint = {date(latest + 1, 7 - 6 * count(experience), 1)})
          name: average_loss_ratio
          formula: (1e) = average((1a)..(1d))
          total: sum

        - label: Policy Year {year} Loss and LAE Ratio Trended to {trend_to}
          name: trended_year
          each: experience
          formula:
            - (2a)..(2d)[Indemnity] = indemnity.(7)
            - (2a)..(2d)[Medical] = medical.(7)
          require: year(trend_to) > latest
          message: The date to trend to, {trend_to}, must be after policy year {latest}.
        - {label: "Average at {trend_to}", name: trended_average, formula: (2e) = average((2a)..(2d)), total: sum}

        - {label: House Bill 373 Adjustment, name: law_adjustment, input: "(3a)[part]", between: 0 .. 2}
        - label: Average Trended Loss and LAE Ratio Post-Legislation
          name: trended_loss_ratio
          formula: (3b) = (2e) * (3a)
          total: sum

        - label: Excess Loss Factor at {loss_limit} (Post-Legislative Basis)
          name: excess_factor
          input: (4a)
          note: "{earlier_limit} on a Post-HB175, Pre-HB373 basis."
          between: 0 .. 1
        - {label: Loss Limit, input: loss_limit, inline: true, hidden: true}
        - {label: "Loss Limit on a Post-HB175, Pre-HB373 Basis", input: earlier_limit, inline: true, hidden: true}
        - {label: Provision for Excess Loss, name: excess_provision, formula: (4b) = (5a) - (3b), under: Total}

        - label: Total Trended Loss and LAE Ratio
          name: total_loss_ratio
          formula:
            - (5a)[Total] = (3b) / (1.0 - (4a))
            - (5a)[Indemnity] = (3b) + (4b) * indemnity_share
            - (5a)[Medical] = (5a)[Total] - (5a)[Indemnity]
          prints: "Total = (3b) / (1.0 - (4a))"
        - label: Indemnity Share of the Provision for Excess Loss
          input: indemnity_share
          inline: true
          source: implied
          note: The filing does not print this share. It is read off the printed split of line (5a).
          between: 0 .. 1
        - {label: Percentage of Total, name: share_of_total, formula: "(5b)[part] = (5a) / (5a)[Total]", show: 0.00%}

        - {label: Permissible Loss and Loss Adjustment Ratio, name: permissible_ratio, input: (6), between: 0 .. 1}
        - {label: Indicated Change in Rates, name: rate_change, formula: (7) = (5a) / (6), under: Total}
        - label: Estimated Effect of the {date(year(trend_to), 7, 1):m/d/yy} Benefit Change
          name: benefit_change
          input: (8)
          between: 0.5 .. 1.5

        - label: Indicated Change in Residual Market Rate Level
          name: residual_change
          formula: (9) = (7) * (8)
          emphasis: true
        - {label: As a percentage, formula: residual_percent = (9) - 1, show: +0.00%, emphasis: true, prints: nothing}

        - label: Indicated Change in Voluntary Market Loss Costs
          name: voluntary_change
          formula: (10) = (9) * [proposed_loss_share / current_loss_share]
          emphasis: true
        - {label: As a percentage, formula: voluntary_percent = (10) - 1, show: +0.00%, emphasis: true, prints: nothing}
        - {label: Proposed Loss Cost Share of the Rate, input: proposed_loss_share, between: 0 .. 1, inline: true, hidden: true}
        - label: Current Loss Cost Share of the Rate
          input: current_loss_share
          between: 0 .. 1
          inline: true
          rolls_from: proposed_loss_share
          hidden: true

    - title: Changes in Manual Premium Level by Industry Group
      columns: group
      lines:
        - label: Current Collectible Premium Ratio
          name: current_collectible
          input: (11)[group]
          between: 0.5 .. 2
          rolls_from: (12)
        - {label: Proposed Collectible Premium Ratio, name: proposed_collectible, input: "(12)[group]", between: 0.5 .. 2}
        - label: Change in Collectible Premium Ratio
          name: collectible_change
          formula: (13) = (12) / (11)
          between: 0.5 .. 2
          total: input
          source: implied
          note: The Total rests on premium weights that the filing does not print, so it is taken as given.
        - {label: Change in Residual Market Manual Rate Level, name: residual_manual_change, formula: (14) = (9) * (13)}
        - {label: Change in Voluntary Market Manual Loss Cost Level, name: voluntary_manual_change, formula: (15) = (10) * (13)}
        - label: Current Offset for Residual Market Surcharge
          name: current_offset
          input: (16)
          between: 0.5 .. 1.5
          rolls_from: (17)
        - {label: Proposed Offset for Residual Market Surcharge, name: proposed_offset, input: (17), between: 0.5 .. 1.5}
        - label: Adjusted Change in Voluntary Market Manual Loss Cost Level
          name: adjusted_voluntary_change
          formula: (18) = (15) * (17) / (16)

  indemnity:
    - {use: severity, with: {part: Indemnity}}

    - subtitle: "{count(y)} Point Exponential Regression: y = {a} * {b} ^ x"
      chart: {fit: b, title: Indemnity Severity Trend}
      round: none
      lines:
        - {label: Coefficient, formula: "a = growth(y, x, 0)", show: "0.000000", hidden: true}
        - {label: Base, formula: "b = logest(y, x)", show: "0.000000", hidden: true}
        - {label: Selected Annual Trend, formula: selected = b - 1, show: 0.0%}

    - {use: trended, with: {part: indemnity}}

  medical:
    - {use: severity, with: {part: Medical}}

    - subtitle: "{count(y)} Point Exponential Regression: y = {a} * {b} ^ x"
      chart: {fit: b, title: Medical Severity Trend}
      round: none
      lines:
        - {label: Coefficient, formula: "a = growth(y, x, 0)", show: "0.000000", hidden: true}
        - {label: Base, formula: "b = logest(y, x)", show: "0.000000", hidden: true}
        - {label: Selected Annual Trend, formula: selected = b - 1, show: 0.0%}

    - {use: trended, with: {part: medical}}

  frequency:
    - title: Determination of Trend, Claim Frequency
      subtitle: Policy Year Frequency per $1 million of Expected Losses
      rows: year
      lines:
        - label: Claim Frequency
          input: claims[year]
          between: 0.5 .. 100
          message: The {year} claim frequency is a count per $1 million, such as 9.80.
        - {label: Normalized Frequency, formula: "normalized = claims / claims[latest - 12]", round: none}

    - columns: year
      lines:
        - {formula: x = position(y), round: 0}
        - y[fitted] = normalized

    - subtitle: "{count(y)} Point ({fitted}) Exponential Regression: y = {a} * {b} ^ x"
      chart: {fit: b, title: "Claim Frequency Trend, {fitted}"}
      round: none
      lines:
        - {label: Coefficient, formula: "a = growth(y, x, 0)", show: "0.000000", hidden: true}
        - {label: Base, formula: "b = logest(y, x)", show: "0.000000", hidden: true}
        - {label: Annual Trend, formula: trend = b - 1, show: 0.0%}

    - columns: year
      lines:
        - {label: x, formula: x2 = position(y2), round: 0}
        - {label: y, formula: "y2[second_fit] = normalized"}

    - subtitle: "{count(y2)} Point ({second_fit}) Exponential Regression: y = {a2} * {b2} ^ x"
      chart: {fit: b2, title: "Claim Frequency Trend, {second_fit}"}
      round: none
      lines:
        - {label: Coefficient, formula: "a2 = growth(y2, x2, 0)", show: "0.000000", hidden: true}
        - {label: Base, formula: "b2 = logest(y2, x2)", show: "0.000000", hidden: true}
        - {label: Annual Trend, formula: trend2 = b2 - 1, show: 0.0%}

    - round: none
      lines:
        - label: Selected Annual Trend (Average of {trend} and {trend2})
          formula: selected = average(trend, trend2)
          show: 0.0%

    - rows: year
      lines:
        - {label: Annual Trend Factor, name: frequency_annual_factor, formula: "(1)[experience] = 1 + selected", round: none}
        - label: "# of Years to {trend_to:m/d/yy}"
          name: frequency_period
          formula: (2)[experience] = years(date(year + 1, 1, 1), trend_to)
        - {label: Frequency Trend Factor, name: frequency_factor, formula: (3) = (1) ^ (2)}
