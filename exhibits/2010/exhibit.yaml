format: 1
title: "Exhibit 12: Indicated Residual Market Rate Change, {year(trend_to) - 1} Filing"
status: Amended
header:
  left: ["Delaware Compensation Rating Bureau, Inc.", Workers Compensation]
  right: [Exhibit 12, "{year(trend_to) - 1} Filing"]
footer: {left: "{status}", center: "Page 12.{sheet}", right: "Sheet {page} of {pages}"}
notes:
  - Frequency and indemnity severity trends change at {wage_slowdown} for slower wage growth.
  - Medical severity trend is lower from {fee_schedule}, when the fee schedule of Senate Bill 1 took hold.

params:
  latest: 2008  # the latest policy year
  trend_to: 2011-12-01
  wage_slowdown: 2009-01-01
  fee_schedule: 2008-09-01

axes:
  part: {keys: [Indemnity, Medical], total: Total}
  group: {keys: [Mfg., Cont., Other], total: Total}
  year: {keys: latest - 12 .. latest, title: Policy Year}
  experience: {of: year, last: 4}
  fitted: {of: year, last: 7}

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
      - subtitle: Trended Loss Ratio
        rows: year
        lines:
          - {label: Actual Loss Ratio, name: "${part}_actual", formula: "(5)[experience] = actual"}
          - {label: Combined Trend Factor, name: "${part}_combined_factor", formula: (6) = (3) * (4)}
          - {label: Trended Loss Ratio, name: "${part}_trended", formula: (7) = (5) * (6)}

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

        - {label: Senate Bill 1 Adjustment, name: law_adjustment, input: "(3a)[part]", between: 0 .. 2}
        - label: Average Trended Loss and LAE Ratio Post-SB1
          name: trended_loss_ratio
          formula: (3b) = (2e) * (3a)
          total: sum

        - label: Excess Loss Factor at {loss_limit} (Post-SB1 Basis)
          name: excess_factor
          input: (4a)
          note: "{earlier_limit} on a pre-Senate Bill 1 basis."
          between: 0 .. 1
        - {label: Loss Limit, input: loss_limit, inline: true, hidden: true}
        - {label: Loss Limit on a pre-Senate Bill 1 Basis, input: earlier_limit, inline: true, hidden: true}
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
        - {label: Percentage of Total, name: share_of_total, formula: "(5b)[part] = (5a) / (5a)[Total]", show: 0.0%}

        - {label: Permissible Loss and Loss Adjustment Ratio, name: permissible_ratio, input: (6), between: 0 .. 1}
        - {label: Indicated Change in Rates, name: rate_change, formula: (7) = (5a) / (6), under: Total}
        - label: Estimated Effect of the {date(year(trend_to), 7, 1):m/d/yy} Benefit Change
          name: benefit_change
          input: (8)
          between: 0.5 .. 1.5

        - {label: Indicated Change in Residual Market Rate Level, name: residual_change, formula: (9) = (7) * (8)}
        - label: Factor to Adjust for Compromise With Insurance Department
          name: residual_compromise
          input: (9a)
          between: 0.5 .. 1.5
        - label: Change in Residual Market Rate Level to Reflect Compromise
          name: residual_after_compromise
          formula: (9b) = (9) * (9a)
          emphasis: true

        - label: Indicated Change in Voluntary Market Loss Costs
          name: voluntary_change
          formula: (10) = (9) * [proposed_loss_share / current_loss_share]
        - {label: Proposed Loss Cost Share of the Rate, input: proposed_loss_share, between: 0 .. 1, inline: true, hidden: true}
        - label: Current Loss Cost Share of the Rate
          input: current_loss_share
          between: 0 .. 1
          inline: true
          rolls_from: proposed_loss_share
          hidden: true
        - {label: Factor to Adjust for Compromise With Insurance Department, name: voluntary_compromise, formula: (10a) = (9a)}
        - label: Change in Voluntary Market Loss Cost Level to Reflect Compromise
          name: voluntary_after_compromise
          formula: (10b) = (10) * (10a)
          emphasis: true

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
        - {label: Change in Residual Market Manual Rate Level, name: residual_manual_change, formula: (14) = (9b) * (13)}
        - label: Change in Voluntary Market Manual Loss Cost Level
          name: voluntary_manual_change
          formula: (15) = (10b) * (13)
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
        - {label: "Selected Annual Trend Factor to {wage_slowdown:m/d/yy}", formula: selected = b - 1, round: 3, show: 0.0%}

    - subtitle: Adjustment for Wage Growth
      lines:
        - {label: "Annual Wage Trend, Policy Years {fitted}", input: past_wage_trend, between: -50% .. 50%}
        - label: Annual Severity Trend at Constant Wage Level
          formula: constant_wage_trend = (1 + selected) / (1 + past_wage_trend) - 1
          show: 0.00%
        - label: Annual Wage Trend {wage_slowdown} to {trend_to}
          input: wage_trend
          exact: true
          source: Average over the latest eight quarters
          between: -50% .. 50%
        - label: Selected Annual Trend Factor {wage_slowdown:m/d/yy} to {trend_to:m/d/yy}
          formula: later_selected = (1 + constant_wage_trend) * (1 + wage_trend) - 1
          show: 0.00%

    - rows: year
      lines:
        - label: Trend Factor to {wage_slowdown:m/d/yy}
          name: indemnity_earlier_factor
          formula: (1)[experience] = (1 + selected) ^ years(date(year + 1, 1, 1), wage_slowdown)
        - label: Trend Factor {wage_slowdown:m/d/yy} to {trend_to:m/d/yy}
          name: indemnity_later_factor
          formula: (2)[experience] = (1 + later_selected) ^ years(wage_slowdown, trend_to)
        - {label: Severity Trend Factor, name: indemnity_severity_factor, formula: (3) = (1) * (2)}
        - label: Frequency Trend Factor
          name: indemnity_frequency_factor
          formula: (4)[experience] = frequency.(3)
          note: See Page 12.4, column (3).

    - {use: trended, with: {part: indemnity}}

  medical:
    - {use: severity, with: {part: Medical}}

    - subtitle: "{count(y)} Point Exponential Regression: y = {a} * {b} ^ x"
      chart: {fit: b, title: Medical Severity Trend}
      round: none
      lines:
        - {label: Coefficient, formula: "a = growth(y, x, 0)", show: "0.000000", hidden: true}
        - {label: Base, formula: "b = logest(y, x)", show: "0.000000000", hidden: true}
        - {label: "Selected Annual Trend Factor to {fee_schedule:m/d/yy}", formula: selected = b - 1, round: 3, show: 0.0%}
        - label: Annual Senate Bill 1 Adjustment to Severity Trend
          input: adjustment
          exact: true
          source: Compromise on the 2009 filing
          between: -50% .. 50%
        - label: Selected Annual Trend Factor {fee_schedule:m/d/yy} to {trend_to:m/d/yy}
          formula: later_selected = selected + adjustment
          round: 3
          show: 0.0%

    - rows: year
      lines:
        - label: Trend Factor to {fee_schedule:m/d/yy}
          name: medical_earlier_factor
          formula: (1)[experience] = (1 + selected) ^ years(date(year + 1, 1, 1), fee_schedule)
        - label: Trend Factor {fee_schedule:m/d/yy} to {trend_to:m/d/yy}
          name: medical_later_factor
          formula: (2)[experience] = (1 + later_selected) ^ years(fee_schedule, trend_to)
        - {label: Severity Trend Factor, name: medical_severity_factor, formula: (3) = (1) * (2)}
        - label: Frequency Trend Factor
          name: medical_frequency_factor
          formula: (4)[experience] = frequency.(3)
          note: See Page 12.4, column (3).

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
        - {label: Normalized Frequency, formula: "normalized = claims / claims[latest - 12]"}

    - columns: year
      lines:
        - {formula: x = position(y), round: 0}
        - y[fitted] = normalized

    - subtitle: "{count(y)} Point Exponential Regression: y = {a} * {b} ^ x"
      chart: {fit: b, title: Claim Frequency Trend}
      round: none
      lines:
        - {label: Coefficient, formula: "a = growth(y, x, 0)", show: "0.000000", hidden: true}
        - {label: Base, formula: "b = logest(y, x)", show: "0.00000000", hidden: true}
        - {label: "Selected Frequency Trend Factor to {wage_slowdown:m/d/yy}", formula: selected = b - 1, round: 3, show: 0.0%}

    - subtitle: Adjustment for Wage Growth
      lines:
        - label: Annual Frequency Trend at Constant Wage Level, Policy Years {fitted}
          input: constant_wage_trend
          note: The filing does not show how this follows from its other figures, so it is an input.
          between: -50% .. 50%
        - {label: "# Years in Trend Period {wage_slowdown} - {trend_to}", formula: "period = years(wage_slowdown, trend_to)"}
        - label: Frequency Trend Factor at Constant Wage Level
          formula: constant_wage_factor = (1 + constant_wage_trend) ^ period
        - label: Overall Wage Trend Factor {wage_slowdown:m/d/yy} - {trend_to:m/d/yy}
          formula: wage_factor = (1 + indemnity.wage_trend) ^ period
        - {label: Claim Frequency Trend Factor, formula: claim_factor = constant_wage_factor / wage_factor}
        - label: Annual Frequency Trend Factor {wage_slowdown:m/d/yy} to {trend_to:m/d/yy}
          formula: later_selected = claim_factor ^ (1 / period) - 1
          show: 0.00%

    - rows: year
      lines:
        - label: Frequency Trend to {wage_slowdown:m/d/yy}
          name: frequency_earlier_factor
          formula: (1)[experience] = (1 + selected) ^ years(date(year + 1, 1, 1), wage_slowdown)
        - label: Frequency Trend {wage_slowdown:m/d/yy} to {trend_to:m/d/yy}
          name: frequency_later_factor
          formula: (2)[experience] = (1 + later_selected) ^ period
        - {label: "Total Frequency Trend to {trend_to:m/d/yy}", name: frequency_factor, formula: (3) = (1) * (2)}
