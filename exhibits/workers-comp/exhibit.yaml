format: 1
title: "Workers Compensation: Rate Indication"
header: {left: Workers Compensation, right: Indication}
footer: {center: "Page {page} of {pages}"}
notes:
  - Figures from Appendix D of Werner and Modlin, Basic Ratemaking, 5th edition (Casualty Actuarial Society, 2016).

uses: {losses: losses}  # which uses premium and development in turn

axes:
  year: {title: Accident Year, total: Total}

pages:
  indication:
    - title: Overall Indication
      rows: year
      round: 3
      show: 0.0%
      lines:
        - {label: Expected Indemnity Loss Ratio, formula: (1) = losses.indemnity_ratio, prints: Indemnity-3}
        - {label: Expected Medical Loss Ratio, formula: (2) = losses.medical_ratio, prints: Medical-3}
        - {label: Expected ALAE Ratio, formula: "(3)[year, Total] = losses.alae_ratio", prints: LAE-2}
        - {label: Expected ULAE Ratio, formula: "(4)[year, Total] = losses.ulae_ratio", prints: LAE-3}
        - {label: Expected Loss & LAE Ratio, formula: "(5) = [(1) + (2)] * [1 + (3) + (4)]"}
        - {label: Selected, formula: "(6) = (5)[Total]", selectable: true}
        - {label: Indication, name: industry_change, formula: (7) = (6) - 1, show: +0.0%, emphasis: true}

  company:
    - title: Company Adjustment
      header: {right: Company}
      round: 3
      lines:
        - {label: General Expenses, input: (1), between: 0 .. 1}
        - {label: Other Acquisition Costs, input: (2), between: 0 .. 1}
        - {label: "Taxes, License and Fees", input: (3), between: 0 .. 1}
        - {label: Commissions and Brokerage Fees, input: (4), between: 0 .. 1}
        - {label: Target Profit Provision, input: (5), between: -1 .. 1}
        - {label: Total Expense and Profit, formula: (6) = (1) + (2) + (3) + (4) + (5), show: 0.0%}
        - {label: Expense and Profit Adjustment, formula: "(7) = 1 / [1 - (6)]"}
        - {label: Expected Loss Cost Difference, input: (8), between: -1 .. 1}
        - {label: Operational Adjustment, formula: (9) = 1 + (8)}
        - {label: Proposed Deviation, formula: (10) = (7) * (9)}
        - {label: Current Deviation, input: (11), between: 0.5 .. 3}
        - {label: Industry Loss Cost Change, formula: (12) = industry_change, prints: From the Indication}
        - label: Company Change
          name: company_change
          formula: (13) = (10) / (11) * [1 + (12)] - 1
          show: +0.0%
          emphasis: true
