format: 1
title: "Workers Compensation: Development"
header: {left: Workers Compensation, right: Development}
footer: {center: "Page {page} of {pages}"}
notes:
  - Figures from Appendix D of Werner and Modlin, Basic Ratemaking, 5th edition (Casualty Actuarial Society, 2016).

axes:
  year: {title: Accident Year}
  age: {title: Age in Months, label: "{age} to {age + 12}"}

round: 3

templates:
  development:
    takes: [title, sheet, file]
    tables:
      - title: $title Development
        header: {right: $sheet}
        rows: year
        columns: age
        lines:
          - label: Age-to-Age Development
            input: link[year][age]
            file: $file
          - label: 3-Year Average
            formula: three_year = average(latest(link[age], 3))
          - label: Average xHi Lo
            formula: medial[12 .. 312] = average(exclude_high_low(link[age]))
          - label: Selected
            formula:
              - selected[12 .. 312] = medial
              - selected[324 .. 336] = three_year
            selectable: true
            note: The last two ages have no high and low to drop, and take the 3-year average.
          - label: Selected Tail Factor
            input: tail
            exact: true
            between: 0.5 .. 3
          - label: Cumulative
            formula: cumulative = product(onward(selected)) * tail

pages:
  indemnity:
    - use: development
      with: {title: Reported Indemnity Loss, sheet: Indemnity-1, file: indemnity.csv}
  medical:
    - use: development
      with: {title: Reported Medical Loss, sheet: Medical-1, file: medical.csv}
  alae:
    - use: development
      with: {title: Paid Allocated Loss Adjustment Expense, sheet: LAE-1, file: alae.csv}
