format: 1
title: "Exhibit 12: Indicated Residual Market Rate Change, {year(trend_to) - 1} Filing"
status: Amended
notes:
  - Delaware Compensation Rating Bureau, Inc. Workers compensation.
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
        - label: Average at {trend_to}
          name: trended_loss_ratio
          formula: (2e) = average((2a)..(2d))
          total: sum

        - label: Excess Loss Factor at {loss_limit} (Post-Legislative Basis)
          name: excess_factor
          input: (3a)
          require: 0 < (3a) and (3a) < 1
          message: The excess loss factor is a share of losses, so type 8.76% or 0.0876, not 8.76.
        - label: Loss Limit
          input: loss_limit
          inline: true
        - label: Provision for Excess Loss
          name: excess_provision
          formula: (3b) = (4a) - (2e)
          under: Total

        - label: Total Trended Loss and LAE Ratio
          name: total_loss_ratio
          formula:
            - (4a)[Total] = (2e) / (1.0 - (3a))
            - (4a)[Indemnity] = (2e) + (3b) * indemnity_share
            - (4a)[Medical] = (4a)[Total] - (4a)[Indemnity]
        - label: Indemnity Share of the Provision for Excess Loss
          input: indemnity_share
          inline: true
          source: implied
          note: The filing does not print this share. It is read off the printed split of line (4a).
          require: 0 <= indemnity_share and indemnity_share <= 1
          message: The indemnity share lies between 0% and 100%.
        - label: Percentage of Total
          name: share_of_total
          formula: (4b)[part] = (4a) / (4a)[Total]
          show: 0.00%

        - label: Permissible Loss and Loss Adjustment Ratio
          name: permissible_ratio
          input: (5)
          require: 0 < (5) and (5) < 1
          message: The permissible ratio is a share of premium, so type 73.13% or 0.7313, not 73.13.
        - label: Indicated Change in Rates
          name: rate_change
          formula: (6) = (4a) / (5)
          under: Total
        - label: Estimated Effect of the {date(year(trend_to), 7, 1):m/d/yy} Benefit Change
          name: benefit_change
          input: (7)
          require: 0.5 < (7) and (7) < 1.5
          message: The benefit change is a factor near 1, such as 1.0106 for +1.06%.

        - label: Indicated Change in Residual Market Rate Level
          name: residual_change
          formula: (8) = (6) * (7)
        - label: Factor to Adjust for Compromise With Insurance Department
          name: residual_compromise
          input: (8a)
          require: 0.5 < (8a) and (8a) < 1.5
          message: The compromise is a factor near 1, such as 0.99135.
        - label: Change in Residual Market Rate Level to Reflect Compromise
          name: residual_after_compromise
          formula: (8b) = (8) * (8a)
        - label: As a percentage
          formula: residual_percent = (8b) - 1
          show: +0.00%

        - label: Indicated Change in Voluntary Market Loss Costs
          name: voluntary_change
          formula: (9) = (8) / [proposed_lcm / current_lcm]
          note: The divisor is the change in average LCMs. LCM = (1 / Loss, LAE and Administrative Assessment Ratio).
        - label: Proposed Average Loss Cost Multiplier (LCM)
          input: proposed_lcm
          inline: true
        - label: Current Average Loss Cost Multiplier (LCM)
          input: current_lcm
          inline: true
          rolls_from: proposed_lcm
          require:
            - 1 <= proposed_lcm and proposed_lcm < 3
            - 1 <= current_lcm and current_lcm < 3
          message: A loss cost multiplier is a factor above 1, such as 1.2958.
        - label: Factor to Adjust for Compromise With Insurance Department
          name: voluntary_compromise
          formula: (9a) = (8a)
        - label: Change in Voluntary Market Loss Cost Level to Reflect Compromise
          name: voluntary_after_compromise
          formula: (9b) = (9) * (9a)
        - label: As a percentage
          formula: voluntary_percent = (9b) - 1
          show: +0.00%

    - title: Changes in Manual Premium Level by Industry Group
      columns: group
      lines:
        - label: Current Collectible Premium Ratio
          name: current_collectible
          input: (10)[group]
          rolls_from: (11)
        - label: Proposed Collectible Premium Ratio
          name: proposed_collectible
          input: (11)[group]
        - label: Change in Collectible Premium Ratio
          name: collectible_change
          formula: (12) = (11) / (10)
          total: input
          source: implied
          note: The Total rests on premium weights that the filing does not print, so it is taken as given.
        - require:
            - 0.5 < (10) and (10) < 2
            - 0.5 < (11) and (11) < 2
            - 0.5 < (12)[Total] and (12)[Total] < 2
          message: A collectible premium ratio, and its change, is a factor near 1.
        - label: Change in Residual Market Manual Rate Level
          name: residual_manual_change
          formula: (13) = (8b) * (12)
        - label: Change in Voluntary Market Manual Loss Cost Level
          name: voluntary_manual_change
          formula: (14) = (9b) * (12)
        - label: Current Offset for Residual Market Surcharge
          name: current_offset
          input: (15)
          rolls_from: (16)
        - label: Proposed Offset for Residual Market Surcharge
          name: proposed_offset
          input: (16)
        - require:
            - 0.5 < (15) and (15) < 1.5
            - 0.5 < (16) and (16) < 1.5
          message: The surcharge offset is a factor near 1, such as 0.9986.
        - label: Adjusted Change in Voluntary Market Manual Loss Cost Level
          name: adjusted_voluntary_change
          formula: (17) = (14) * (16) / (15)

  indemnity:
    - title: Determination of Trend, Indemnity
      columns: year
      lines:
        - label: Actual Loss Ratio
          input: actual[shown]
          require: 0 < actual and actual < 3
          message: The {year} loss ratio is a share of premium, so type 41.45% or 0.4145, not 41.45.
        - label: Normalized Frequency
          formula: normalized[shown] = frequency.normalized
        - label: Severity Loss Ratio
          formula: severity = actual / normalized
        - formula: x = position(severity)
          round: 0
        - y = severity

    - subtitle: "{count(fitted)} Point Exponential Regression: y = {a} * {b} ^ x"
      chart: {fit: b, title: Indemnity Severity Trend}
      round: none
      lines:
        - label: Coefficient
          formula: a = growth(y[fitted], position(fitted), 0)
          show: "0.000000"
        - label: Base
          formula: b = logest(y[fitted], position(fitted))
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
          input: actual[shown]
          require: 0 < actual and actual < 3
          message: The {year} loss ratio is a share of premium, so type 41.45% or 0.4145, not 41.45.
        - label: Normalized Frequency
          formula: normalized[shown] = frequency.normalized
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
        - label: Selected Annual Trend Factor from {fee_schedule} and later
          formula: selected = b - 1
          show: 0.00%
        - label: Annual Trend Factor before {fee_schedule}
          input: earlier_factor
          require: 0.5 < earlier_factor and earlier_factor < 1.5
          message: The annual trend factor is near 1, such as 0.9953.

    - rows: year
      lines:
        - label: Annual Trend Factor
          name: medical_earlier_annual_factor
          formula: (1)[experience] = earlier_factor
        - label: "Trend Period, # Years to {fee_schedule:m/d/yy}"
          name: medical_earlier_period
          formula: (2)[experience] = max(0, years(date(year + 1, 1, 1), fee_schedule))
        - label: Trend Factor to {fee_schedule:m/d/yy}
          name: medical_earlier_factor
          formula: (3) = (1) ^ (2)
        - label: Annual Trend Factor from {fee_schedule:m/d/yy}
          name: medical_annual_factor
          formula: (4)[experience] = 1 + selected
          round: none
        - label: "# Years from {fee_schedule:m/d/yy} to {trend_to:m/d/yy}"
          name: medical_period
          formula: (5) = years(date(year + 1, 1, 1), trend_to) - (2)
        - label: Severity Trend Factor
          name: medical_severity_factor
          formula: (6) = (4) ^ (5)
        - label: Frequency Trend Factor
          name: medical_frequency_factor
          formula: (7)[experience] = frequency.(3)
          note: From column (3) of the claim frequency page.

    - subtitle: Trended Loss Ratio
      rows: year
      lines:
        - label: Actual Loss Ratio
          name: medical_actual
          formula: (8)[experience] = actual
        - label: Combined Trend Factor
          name: medical_combined_factor
          formula: (9) = (3) * (6) * (7)
        - label: Trended Loss Ratio
          name: medical_trended
          formula: (10) = (8) * (9)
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
          formula: normalized = claims / claims[latest - 10]
          round: none

    - columns: year
      lines:
        - formula: x = position(y)
          round: 0
        - y[fitted] = normalized

    - subtitle: "{count(y)} Point ({fitted}) Exponential Regression: y = {a} * {b} ^ x"
      chart: {fit: b, title: Claim Frequency Trend}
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
          name: frequency_annual_factor
          formula: (1)[experience] = 1 + selected
          round: none
        - label: "# of Years to {trend_to:m/d/yy}"
          name: frequency_period
          formula: (2)[experience] = years(date(year + 1, 1, 1), trend_to)
        - label: Frequency Trend Factor
          name: frequency_factor
          formula: (3) = (1) ^ (2)
