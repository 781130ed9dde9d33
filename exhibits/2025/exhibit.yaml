format: 1
title: "Exhibit 12: Indicated Residual Market Rate Change, {year(trend_to) - 1} Filing"
status: Filed
header:
  left: ["Delaware Compensation Rating Bureau, Inc.", Workers Compensation]
  right: [Exhibit 12, "{year(trend_to) - 1} Filing"]
footer: {left: "{status}", center: "Page 12.{sheet}", right: "Sheet {page} of {pages}"}
notes:
  - Medical severity trend is the average of a fit to the loss data and a fit to the CPI-U.

params:
  latest: 2023  # the latest policy year
  trend_to: 2026-12-01
  indemnity_points: 5  # the fits that are selected
  medical_points: 5
  cpi_from: 2010
  months_from: 2018
  cpi_to: latest + 2

axes:
  part: {keys: [Indemnity, Medical], total: Total}
  group: {keys: [Mfg., Cont., Office, Goods, Other], total: Total}
  year: {keys: latest - 10 .. latest, title: Policy Year, total: Average}
  experience: {of: year, last: 4}
  fitted: {of: year, last: 7}
  points: {keys: 3 .. 10, title: Trend Selection, label: "{points} pt", total: All Available}
  cpi_year: {keys: cpi_from .. cpi_to, title: Year}
  month: [Jan, Feb, Mar, Apr, May, Jun, Jul, Aug, Sep, Oct, Nov, Dec]
  since: {keys: "cpi_from, cpi_to - 10 .. cpi_to - 2", title: Period, label: "{since}-{cpi_to}"}

round: 4

templates:  # what the trend pages share
  severity:
    takes: [part]
    tables:
      - title: Determination of Trend, $part
        columns: year
        lines:
          - {label: Actual Loss Ratio, input: "actual[year]", between: 0 .. 3}
          - {label: Normalized Frequency, formula: "normalized[year] = frequency.normalized"}
          - {label: Severity Loss Ratio, formula: severity = actual / normalized}
          - {formula: x = position(severity), round: 0}
          - y = severity
  trended:
    takes: [part, annual]
    tables:
      - rows: year
        lines:
          - label: Annual $annual Factor
            name: ${part}_annual_factor
            formula: (1)[experience] = 1 + selected
            round: none
          - label: "Trend Period, # Years to {trend_to:m/d/yy}"
            name: ${part}_period
            formula: (2)[experience] = years(date(year + 1, 1, 1), trend_to)
          - {label: Severity Trend Factor, name: "${part}_severity_factor", formula: (3) = (1) ^ (2)}
          - label: Frequency Trend Factor
            name: ${part}_frequency_factor
            formula: (4)[experience] = frequency.(3)
            note: See Page 12.5, column (3).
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
        - label: Weighted Average ({weight})
          name: average_loss_ratio
          formula: (1e) = sumproduct((1a)..(1d), weight)
          total: sum
        - label: Weight
          input: weight[experience]
          inline: true
          exact: true
          between: 0 .. 1
          require: sum(weight) = 1
          message: The weights must add up to 100%. They add up to {sum(weight):0.0%}.
          hidden: true

        - label: Policy Year {year} Loss and LAE Ratio Trended to {trend_to}
          name: trended_year
          each: experience
          formula:
            - (2a)..(2d)[Indemnity] = indemnity.(7)
            - (2a)..(2d)[Medical] = medical.(7)
          total: sum
          require: year(trend_to) > latest
          message: The date to trend to, {trend_to}, must be after policy year {latest}.
        - label: Weighted Average ({weight})
          name: trended_loss_ratio
          formula: (2e) = sumproduct((2a)..(2d), weight)
          total: sum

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

        - label: Indicated Change in Residual Market Rate Level
          name: residual_change
          formula: (8) = (6) * (7)
          emphasis: true
        - {label: As a percentage, formula: residual_percent = (8) - 1, show: +0.00%, emphasis: true, prints: nothing}

        - label: Indicated Change in Voluntary Market Loss Costs
          name: voluntary_change
          formula: (9) = (8) / [proposed_lcm / current_lcm]
          note: The divisor is the change in average LCMs. LCM = (1 / Loss, LAE and Administrative Assessment Ratio).
          emphasis: true
        - {label: As a percentage, formula: voluntary_percent = (9) - 1, show: +0.00%, emphasis: true, prints: nothing}
        - {label: Proposed Average LCM, input: proposed_lcm, between: 1 .. 3, inline: true, hidden: true}
        - label: Current Average LCM
          input: current_lcm
          between: 1 .. 3
          inline: true
          rolls_from: proposed_lcm
          hidden: true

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
        - {label: Change in Residual Market Manual Rate Level, name: residual_manual_change, formula: (13) = (8) * (12)}
        - {label: Change in Voluntary Market Manual Loss Cost Level, name: voluntary_manual_change, formula: (14) = (9) * (12)}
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

    - rows: points
      round: none
      show: 0.0%
      lines:
        - {label: Severity Loss Ratio Trend (including all years), formula: "all_years = logest(last(y, points)) - 1"}
        - label: Severity Loss Ratio Trend (excluding High/Low)
          formula: trimmed[3 .. 9] = logest(exclude_high_low(last(y, points + 2)), x) - 1

    - subtitle: "{indemnity_points} Point Exponential Regression, excluding High/Low: y = {a} * {b} ^ x"
      chart: {fit: b, title: Indemnity Severity Trend}
      round: none
      lines:
        - label: Coefficient
          formula: a = growth(exclude_high_low(last(y, indemnity_points + 2)), x, 0)
          show: "0.000000"
          hidden: true
        - label: Base
          formula: b = logest(exclude_high_low(last(y, indemnity_points + 2)), x)
          show: "0.000000"
          hidden: true
        - {label: Selected Annual Trend Factor, formula: selected = b - 1, show: 0.0%}

    - {use: trended, with: {part: indemnity, annual: Trend}}

  medical:
    - {use: severity, with: {part: Medical}}

    - rows: points
      round: none
      show: 0.0%
      lines:
        - label: Severity Loss Ratio Trend (including all years)
          formula:
            - all_years[points] = logest(last(y, points)) - 1
            - all_years[All Available] = logest(y) - 1
        - {label: CPI-U Trend, formula: "cpi_trend[points] = cpi.trend[cpi_to + 1 - points]"}

    - subtitle: "{medical_points} Point Exponential Regression: y = {a} * {b} ^ x"
      chart: {fit: b, title: Medical Severity Trend}
      round: none
      lines:
        - {label: Coefficient, formula: "a = growth(last(y, medical_points), x, 0)", show: "0.000000", hidden: true}
        - {label: Base, formula: "b = logest(last(y, medical_points), x)", show: "0.000000", hidden: true}
        - {label: "{medical_points} Point Exponential Regression", formula: trend = b - 1, show: 0.0%}
        - label: CPI-U {medical_points} Point Exponential Regression
          formula: cpi_selected = cpi_trend[medical_points]
          note: See Page 12.4.
        - {label: Selected Annual Trend Factor, formula: "selected = average(trend, cpi_selected)", show: 0.0%}

    - {use: trended, with: {part: medical, annual: Severity Trend}}

  cpi:
    - title: CPI for All Urban Consumers (CPI-U)
      subtitle: 12-Month Percent Change and Trends
      rows: cpi_year
      columns: month
      lines:
        - label: 12-Month Percent Change
          input: monthly[months_from .. cpi_to][month]
          source: Bureau of Labor Statistics
          note: The later months of {cpi_to} are estimates, from five-year average monthly changes.
          require: 0.2 < max(abs(monthly)) and max(abs(monthly)) < 30
          message: The changes for {cpi_year} are in percentage points, so type 2.1, not 2.1% or 0.021.

    - rows: cpi_year
      round: none
      lines:
        - label: 12 Month Rolling CPI-U
          input: rolling[cpi_from .. months_from]
          formula: rolling[months_from + 1 .. cpi_to] = average(monthly[cpi_year - 1][Dec], monthly[Jan .. Nov])
          show: "0.0"
          note: A rolling year runs from December to November. Those that need a month before {months_from} are inputs.
          between: -30 .. 30
          require: max(abs(rolling[cpi_from .. months_from])) > 0.2
          message: The rolling CPI-U is in percentage points, so type 1.6, not 1.6% or 0.016.
        - label: CPI-U Index
          formula:
            - index[cpi_from] = 1 + rolling / 100
            - index[cpi_from + 1 .. cpi_to] = index[cpi_year - 1] * (1 + rolling / 100)
          show: "0.000"

    - rows: since
      round: none
      show: 0.0%
      chart: {fit: "trend[cpi_to + 1 - medical_points]", title: CPI-U Trend}
      lines:
        - {label: CPI-U Exponential Fit Trend, formula: "trend = logest(index[since .. cpi_to]) - 1"}
        - label: Trend for {cpi_from}-{months_from - 1}
          formula: early_trend = logest(index[cpi_from .. months_from - 1]) - 1
      notes: Delaware's medical fee schedule has followed the CPI-U only since 1/31/2018.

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

    - rows: points
      round: none
      show: 0.0%
      lines:
        - {label: Frequency Trend, formula: "trend[3, 5, 7, 10] = logest(last(normalized, points)) - 1"}

    - subtitle: "{count(y)} Point Exponential Regression: y = {a} * {b} ^ x"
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
