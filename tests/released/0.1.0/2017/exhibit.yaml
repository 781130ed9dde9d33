format: 1
title: "Exhibit 12: Indicated Residual Market Rate Change, {year(trend_to) - 1} Filing"
status: Superseded
notes:
  - Delaware Compensation Rating Bureau, Inc. Workers compensation.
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
        - label: Average at {trend_to}
          name: trended_average
          formula: (2e) = average((2a)..(2d))
          total: sum

        - label: House Bill 373 Adjustment
          name: law_adjustment
          input: (3a)[part]
          require: 0 < (3a) and (3a) < 2
          message: The adjustment is a factor near 1, such as 0.8260.
        - label: Average Trended Loss and LAE Ratio Post-Legislation
          name: trended_loss_ratio
          formula: (3b) = (2e) * (3a)
          total: sum

        - label: Excess Loss Factor at {loss_limit} (Post-Legislative Basis)
          name: excess_factor
          input: (4a)
          note: "{earlier_limit} on a Post-HB175, Pre-HB373 basis."
          require: 0 < (4a) and (4a) < 1
          message: The excess loss factor is a share of losses, so type 8.76% or 0.0876, not 8.76.
        - label: Loss Limit
          input: loss_limit
          inline: true
        - label: Loss Limit on a Post-HB175, Pre-HB373 Basis
          input: earlier_limit
          inline: true
        - label: Provision for Excess Loss
          name: excess_provision
          formula: (4b) = (5a) - (3b)
          under: Total

        - label: Total Trended Loss and LAE Ratio
          name: total_loss_ratio
          formula:
            - (5a)[Total] = (3b) / (1.0 - (4a))
            - (5a)[Indemnity] = (3b) + (4b) * indemnity_share
            - (5a)[Medical] = (5a)[Total] - (5a)[Indemnity]
        - label: Indemnity Share of the Provision for Excess Loss
          input: indemnity_share
          inline: true
          source: implied
          note: The filing does not print this share. It is read off the printed split of line (5a).
          require: 0 <= indemnity_share and indemnity_share <= 1
          message: The indemnity share lies between 0% and 100%.
        - label: Percentage of Total
          name: share_of_total
          formula: (5b)[part] = (5a) / (5a)[Total]
          show: 0.00%

        - label: Permissible Loss and Loss Adjustment Ratio
          name: permissible_ratio
          input: (6)
          require: 0 < (6) and (6) < 1
          message: The permissible ratio is a share of premium, so type 73.13% or 0.7313, not 73.13.
        - label: Indicated Change in Rates
          name: rate_change
          formula: (7) = (5a) / (6)
          under: Total
        - label: Estimated Effect of the {date(year(trend_to), 7, 1):m/d/yy} Benefit Change
          name: benefit_change
          input: (8)
          require: 0.5 < (8) and (8) < 1.5
          message: The benefit change is a factor near 1, such as 1.0106 for +1.06%.

        - label: Indicated Change in Residual Market Rate Level
          name: residual_change
          formula: (9) = (7) * (8)
        - label: As a percentage
          formula: residual_percent = (9) - 1
          show: +0.00%

        - label: Indicated Change in Voluntary Market Loss Costs
          name: voluntary_change
          formula: (10) = (9) * [proposed_loss_share / current_loss_share]
        - label: As a percentage
          formula: voluntary_percent = (10) - 1
          show: +0.00%
        - label: Proposed Loss Cost Share of the Rate
          input: proposed_loss_share
          inline: true
        - label: Current Loss Cost Share of the Rate
          input: current_loss_share
          inline: true
          rolls_from: proposed_loss_share
          require:
            - 0 < proposed_loss_share and proposed_loss_share < 1
            - 0 < current_loss_share and current_loss_share < 1
          message: The loss cost share of the rate lies between 0 and 1.

    - title: Changes in Manual Premium Level by Industry Group
      columns: group
      lines:
        - label: Current Collectible Premium Ratio
          name: current_collectible
          input: (11)[group]
          rolls_from: (12)
        - label: Proposed Collectible Premium Ratio
          name: proposed_collectible
          input: (12)[group]
        - label: Change in Collectible Premium Ratio
          name: collectible_change
          formula: (13) = (12) / (11)
          total: input
          source: implied
          note: The Total rests on premium weights that the filing does not print, so it is taken as given.
        - require:
            - 0.5 < (11) and (11) < 2
            - 0.5 < (12) and (12) < 2
            - 0.5 < (13)[Total] and (13)[Total] < 2
          message: A collectible premium ratio, and its change, is a factor near 1.
        - label: Change in Residual Market Manual Rate Level
          name: residual_manual_change
          formula: (14) = (9) * (13)
        - label: Change in Voluntary Market Manual Loss Cost Level
          name: voluntary_manual_change
          formula: (15) = (10) * (13)
        - label: Current Offset for Residual Market Surcharge
          name: current_offset
          input: (16)
          rolls_from: (17)
        - label: Proposed Offset for Residual Market Surcharge
          name: proposed_offset
          input: (17)
        - require:
            - 0.5 < (16) and (16) < 1.5
            - 0.5 < (17) and (17) < 1.5
          message: The surcharge offset is a factor near 1, such as 0.9986.
        - label: Adjusted Change in Voluntary Market Manual Loss Cost Level
          name: adjusted_voluntary_change
          formula: (18) = (15) * (17) / (16)

  indemnity:
    - title: Determination of Trend, Indemnity
      columns: year
      lines:
        - label: Actual Loss Ratio
          input: actual[fitted]
          require: 0 < actual and actual < 3
          message: The {year} loss ratio is a share of premium, so type 41.45% or 0.4145, not 41.45.
        - label: Normalized Frequency
          formula: normalized[fitted] = frequency.normalized
        - label: Severity Loss Ratio
          formula: severity = actual / normalized
        - formula: x = position(severity)
          round: 0
        - y = severity

    - subtitle: "{count(y)} Point Exponential Regression: y = {a} * {b} ^ x"
      chart: {fit: b, title: Indemnity Severity Trend}
      round: none
      lines:
        - label: Coefficient
          formula: a = growth(y, x, 0)
          show: "0.000000"
        - label: Base
          formula: b = logest(y, x)
          show: "0.000000"
        - label: Selected Annual Trend
          formula: selected = b - 1
          show: 0.0%

    - rows: year
      lines:
        - label: Annual Trend Factor
          name: indemnity_annual_factor
          formula: (1)[experience] = 1 + selected
          round: none
        - label: "Trend Period, # Years to {trend_to:m/d/yy}"
          name: indemnity_period
          formula: (2)[experience] = years(date(year + 1, 1, 1), trend_to)
        - label: Severity Trend Factor
          name: indemnity_severity_factor
          formula: (3) = (1) ^ (2)
        - label: Frequency Trend Factor
          name: indemnity_frequency_factor
          formula: (4)[experience] = frequency.(3)
          note: From column (3) of the claim frequency page.

    - subtitle: Trended Loss Ratio
      rows: year
      lines:
        - label: Actual Loss Ratio
          name: indemnity_actual
          formula: (5)[experience] = actual
        - label: Combined Trend Factor
          name: indemnity_combined_factor
          formula: (6) = (3) * (4)
        - label: Trended Loss Ratio
          name: indemnity_trended
          formula: (7) = (5) * (6)
          total: average

  medical:
    - title: Determination of Trend, Medical
      columns: year
      lines:
        - label: Actual Loss Ratio
          input: actual[fitted]
          require: 0 < actual and actual < 3
          message: The {year} loss ratio is a share of premium, so type 41.45% or 0.4145, not 41.45.
        - label: Normalized Frequency
          formula: normalized[fitted] = frequency.normalized
        - label: Severity Loss Ratio
          formula: severity = actual / normalized
        - formula: x = position(severity)
          round: 0
        - y = severity

    - subtitle: "{count(y)} Point Exponential Regression: y = {a} * {b} ^ x"
      chart: {fit: b, title: Medical Severity Trend}
      round: none
      lines:
        - label: Coefficient
          formula: a = growth(y, x, 0)
          show: "0.000000"
        - label: Base
          formula: b = logest(y, x)
          show: "0.000000"
        - label: Selected Annual Trend
          formula: selected = b - 1
          show: 0.0%

    - rows: year
      lines:
        - label: Annual Trend Factor
          name: medical_annual_factor
          formula: (1)[experience] = 1 + selected
          round: none
        - label: "Trend Period, # Years to {trend_to:m/d/yy}"
          name: medical_period
          formula: (2)[experience] = years(date(year + 1, 1, 1), trend_to)
        - label: Severity Trend Factor
          name: medical_severity_factor
          formula: (3) = (1) ^ (2)
        - label: Frequency Trend Factor
          name: medical_frequency_factor
          formula: (4)[experience] = frequency.(3)
          note: From column (3) of the claim frequency page.

    - subtitle: Trended Loss Ratio
      rows: year
      lines:
        - label: Actual Loss Ratio
          name: medical_actual
          formula: (5)[experience] = actual
        - label: Combined Trend Factor
          name: medical_combined_factor
          formula: (6) = (3) * (4)
        - label: Trended Loss Ratio
          name: medical_trended
          formula: (7) = (5) * (6)
          total: average

  frequency:
    - title: Determination of Trend, Claim Frequency
      subtitle: Policy Year Frequency per $1 million of Expected Losses
      rows: year
      lines:
        - label: Claim Frequency
          input: claims[year]
          require: 0.5 < claims and claims < 100
          message: The {year} claim frequency is a count per $1 million, such as 9.80.
        - label: Normalized Frequency
          formula: normalized = claims / claims[latest - 12]
          round: none

    - columns: year
      lines:
        - formula: x = position(y)
          round: 0
        - y[fitted] = normalized

    - subtitle: "{count(y)} Point ({fitted}) Exponential Regression: y = {a} * {b} ^ x"
      chart: {fit: b, title: "Claim Frequency Trend, {fitted}"}
      round: none
      lines:
        - label: Coefficient
          formula: a = growth(y, x, 0)
          show: "0.000000"
        - label: Base
          formula: b = logest(y, x)
          show: "0.000000"
        - label: Annual Trend
          formula: trend = b - 1
          show: 0.0%

    - columns: year
      lines:
        - label: x
          formula: x2 = position(y2)
          round: 0
        - label: y
          formula: y2[second_fit] = normalized

    - subtitle: "{count(y2)} Point ({second_fit}) Exponential Regression: y = {a2} * {b2} ^ x"
      chart: {fit: b2, title: "Claim Frequency Trend, {second_fit}"}
      round: none
      lines:
        - label: Coefficient
          formula: a2 = growth(y2, x2, 0)
          show: "0.000000"
        - label: Base
          formula: b2 = logest(y2, x2)
          show: "0.000000"
        - label: Annual Trend
          formula: trend2 = b2 - 1
          show: 0.0%

    - round: none
      lines:
        - label: Selected Annual Trend (Average of {trend} and {trend2})
          formula: selected = average(trend, trend2)
          show: 0.0%

    - rows: year
      lines:
        - label: Annual Trend Factor
          name: frequency_annual_factor
          formula: (1)[experience] = 1 + selected
          round: none
        - label: "# of Years to {trend_to:m/d/yy}"
          name: frequency_period
          formula: (2)[experience] = years(date(year + 1, 1, 1), trend_to)
        - label: Frequency Trend Factor
          name: frequency_factor
          formula: (3) = (1) ^ (2)
