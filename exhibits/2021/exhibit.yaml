format: 1
title: "Exhibit 12: Indicated Residual Market Rate Change, {year(trend_to) - 1} Filing"
status: Amended
header:
  left: ["Delaware Compensation Rating Bureau, Inc.", Workers Compensation]
  right: [Exhibit 12, "{year(trend_to) - 1} Filing"]
footer: {left: "{status}", center: "Page 12.{sheet}", right: "Sheet {page} of {pages}"}
notes:
  - Medical severity has one trend up to {fee_schedule} and another from then on.

params:
  latest: 2019  # the latest policy year
  trend_to: 2022-12-01
  fee_schedule: 2018-01-31

axes:
  part: {keys: [Indemnity, Medical], total: Total}
  group: {keys: [Mfg., Cont., Other], total: Total}
  year: {keys: latest - 10 .. latest, title: Policy Year, total: Average}
  experience: {of: year, last: 4}
  shown: {of: year, last: 10}
  fitted: {of: year, last: 7}

round: 4

templates:  # what the trend pages share
  severity:
    takes: [part]
    tables:
      - title: Determination of Trend, $part
        columns: year
        lines:
          - {label: Actual Loss Ratio, input: "actual[shown]", between: 0 .. 3}
          - {label: Normalized Frequency, formula: "normalized[shown] = frequency.normalized"}
          - {label: Severity Loss Ratio, formula: severity = actual / normalized}
          - {formula: x = position(severity), round: 0}
          - y = severity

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
            - (2a)..(2d)[Medical] = medical.(10)
          require: year(trend_to) > latest
          message: The date to trend to, {trend_to}, must be after policy year {latest}.
        - {label: "Average at {trend_to}", name: trended_loss_ratio, formula: (2e) = average((2a)..(2d)), total: sum}

        - label: Excess Loss Factor at {loss_limit} (Post-Legislative Basis)
          name: excess_factor
          input: (3a)
          between: 0 .. 1
        - {label: Loss Limit, input: loss_limit, inline: true, hidden: true}
        - {label: Provision for Excess Loss, name: excess_provision, formula: (3b) = (4a) - (2e), under: Total}

        - label: Total Trended Loss and LAE Ratio
          name: total_loss_ratio
          formula:
            - (4a)[Total] = (2e) / (1.0 - (3a))
            - (4a)[Indemnity] = (2e) + (3b) * indemnity_share
            - (4a)[Medical] = (4a)[Total] - (4a)[Indemnity]
          prints: "Total = (2e) / (1.0 - (3a))"
        - label: Indemnity Share of the Provision for Excess Loss
          input: indemnity_share
          inline: true
          source: implied
          note: The filing does not print this share. It is read off the printed split of line (4a).
          between: 0 .. 1
        - {label: Percentage of Total, name: share_of_total, formula: "(4b)[part] = (4a) / (4a)[Total]", show: 0.00%}

        - {label: Permissible Loss and Loss Adjustment Ratio, name: permissible_ratio, input: (5), between: 0 .. 1}
        - {label: Indicated Change in Rates, name: rate_change, formula: (6) = (4a) / (5), under: Total}
        - label: Estimated Effect of the {date(year(trend_to), 7, 1):m/d/yy} Benefit Change
          name: benefit_change
          input: (7)
          between: 0.5 .. 1.5

        - {label: Indicated Change in Residual Market Rate Level, name: residual_change, formula: (8) = (6) * (7)}
        - label: Factor to Adjust for Compromise With Insurance Department
          name: residual_compromise
          input: (8a)
          between: 0.5 .. 1.5
        - label: Change in Residual Market Rate Level to Reflect Compromise
          name: residual_after_compromise
          formula: (8b) = (8) * (8a)
          emphasis: true
        - {label: As a percentage, formula: residual_percent = (8b) - 1, show: +0.00%, emphasis: true, prints: nothing}

        - label: Indicated Change in Voluntary Market Loss Costs
          name: voluntary_change
          formula: (9) = (8) / [proposed_lcm / current_lcm]
          note: The divisor is the change in average LCMs. LCM = (1 / Loss, LAE and Administrative Assessment Ratio).
        - {label: Proposed Average LCM, input: proposed_lcm, between: 1 .. 3, inline: true, hidden: true}
        - label: Current Average LCM
          input: current_lcm
          between: 1 .. 3
          inline: true
          rolls_from: proposed_lcm
          hidden: true
        - {label: Factor to Adjust for Compromise With Insurance Department, name: voluntary_compromise, formula: (9a) = (8a)}
        - label: Change in Voluntary Market Loss Cost Level to Reflect Compromise
          name: voluntary_after_compromise
          formula: (9b) = (9) * (9a)
          emphasis: true
        - {label: As a percentage, formula: voluntary_percent = (9b) - 1, show: +0.00%, emphasis: true, prints: nothing}

    - title: Changes in Manual Premium Level by Industry Group
      columns: group
      lines:
        - label: Current Collectible Premium Ratio
          name: current_collectible
          input: (10)[group]
          between: 0.5 .. 2
          rolls_from: (11)
        - {label: Proposed Collectible Premium Ratio, name: proposed_collectible, input: "(11)[group]", between: 0.5 .. 2}
        - label: Change in Collectible Premium Ratio
          name: collectible_change
          formula: (12) = (11) / (10)
          between: 0.5 .. 2
          total: input
          source: implied
          note: The Total rests on premium weights that the filing does not print, so it is taken as given.
        - {label: Change in Residual Market Manual Rate Level, name: residual_manual_change, formula: (13) = (8b) * (12)}
        - {label: Change in Voluntary Market Manual Loss Cost Level, name: voluntary_manual_change, formula: (14) = (9b) * (12)}
        - label: Current Offset for Residual Market Surcharge
          name: current_offset
          input: (15)
          between: 0.5 .. 1.5
          rolls_from: (16)
        - {label: Proposed Offset for Residual Market Surcharge, name: proposed_offset, input: (16), between: 0.5 .. 1.5}
        - label: Adjusted Change in Voluntary Market Manual Loss Cost Level
          name: adjusted_voluntary_change
          formula: (17) = (14) * (16) / (15)

  indemnity:
    - {use: severity, with: {part: Indemnity}}

    - subtitle: "{count(fitted)} Point Exponential Regression: y = {a} * {b} ^ x"
      chart: {fit: b, title: Indemnity Severity Trend}
      round: none
      lines:
        - {label: Coefficient, formula: "a = growth(y[fitted], position(fitted), 0)", show: "0.000000", hidden: true}
        - {label: Base, formula: "b = logest(y[fitted], position(fitted))", show: "0.000000", hidden: true}
        - {label: Selected Annual Trend, formula: selected = b - 1, show: 0.0%}

    - rows: year
      lines:
        - {label: Annual Trend Factor, name: indemnity_annual_factor, formula: "(1)[experience] = 1 + selected", round: none}
        - label: "Trend Period, # Years to {trend_to:m/d/yy}"
          name: indemnity_period
          formula: (2)[experience] = years(date(year + 1, 1, 1), trend_to)
        - {label: Severity Trend Factor, name: indemnity_severity_factor, formula: (3) = (1) ^ (2)}
        - label: Frequency Trend Factor
          name: indemnity_frequency_factor
          formula: (4)[experience] = frequency.(3)
          note: See Page 12.4, column (3).

    - subtitle: Trended Loss Ratio
      rows: year
      lines:
        - {label: Actual Loss Ratio, name: indemnity_actual, formula: "(5)[experience] = actual"}
        - {label: Combined Trend Factor, name: indemnity_combined_factor, formula: (6) = (3) * (4)}
        - {label: Trended Loss Ratio, name: indemnity_trended, formula: (7) = (5) * (6), total: average}

  medical:
    - {use: severity, with: {part: Medical}}

    - subtitle: "{count(y)} Point Exponential Regression: y = {a} * {b} ^ x"
      chart: {fit: b, title: Medical Severity Trend}
      round: none
      lines:
        - {label: Coefficient, formula: "a = growth(y, x, 0)", show: "0.000000", hidden: true}
        - {label: Base, formula: "b = logest(y, x)", show: "0.000000", hidden: true}
        - {label: "Selected Annual Trend Factor from {fee_schedule} and later", formula: selected = b - 1, show: 0.00%}
        - {label: "Annual Trend Factor before {fee_schedule}", input: earlier_factor, between: 0.5 .. 1.5}

    - rows: year
      lines:
        - {label: Annual Trend Factor, name: medical_earlier_annual_factor, formula: "(1)[experience] = earlier_factor"}
        - label: "Trend Period, # Years to {fee_schedule:m/d/yy}"
          name: medical_earlier_period
          formula: (2)[experience] = max(0, years(date(year + 1, 1, 1), fee_schedule))
        - {label: "Trend Factor to {fee_schedule:m/d/yy}", name: medical_earlier_factor, formula: (3) = (1) ^ (2)}
        - label: Annual Trend Factor from {fee_schedule:m/d/yy}
          name: medical_annual_factor
          formula: (4)[experience] = 1 + selected
          round: none
        - label: "# Years from {fee_schedule:m/d/yy} to {trend_to:m/d/yy}"
          name: medical_period
          formula: (5) = years(date(year + 1, 1, 1), trend_to) - (2)
        - {label: Severity Trend Factor, name: medical_severity_factor, formula: (6) = (4) ^ (5)}
        - label: Frequency Trend Factor
          name: medical_frequency_factor
          formula: (7)[experience] = frequency.(3)
          note: See Page 12.4, column (3).

    - subtitle: Trended Loss Ratio
      rows: year
      lines:
        - {label: Actual Loss Ratio, name: medical_actual, formula: "(8)[experience] = actual"}
        - {label: Combined Trend Factor, name: medical_combined_factor, formula: (9) = (3) * (6) * (7)}
        - {label: Trended Loss Ratio, name: medical_trended, formula: (10) = (8) * (9), total: average}

  frequency:
    - title: Determination of Trend, Claim Frequency
      subtitle: Policy Year Frequency per $1 million of Expected Losses
      rows: year
      lines:
        - label: Claim Frequency
          input: claims[year]
          between: 0.5 .. 100
          message: The {year} claim frequency is a count per $1 million, such as 9.80.
        - {label: Normalized Frequency, formula: "normalized = claims / claims[latest - 10]", round: none}

    - columns: year
      lines:
        - {formula: x = position(y), round: 0}
        - y[fitted] = normalized

    - subtitle: "{count(y)} Point ({fitted}) Exponential Regression: y = {a} * {b} ^ x"
      chart: {fit: b, title: Claim Frequency Trend}
      round: none
      lines:
        - {label: Coefficient, formula: "a = growth(y, x, 0)", show: "0.000000", hidden: true}
        - {label: Base, formula: "b = logest(y, x)", show: "0.000000", hidden: true}
        - {label: Selected Annual Trend, formula: selected = b - 1, show: 0.0%}

    - rows: year
      lines:
        - {label: Annual Trend Factor, name: frequency_annual_factor, formula: "(1)[experience] = 1 + selected", round: none}
        - label: "# of Years to {trend_to:m/d/yy}"
          name: frequency_period
          formula: (2)[experience] = years(date(year + 1, 1, 1), trend_to)
        - {label: Frequency Trend Factor, name: frequency_factor, formula: (3) = (1) ^ (2)}
