# Every built-in function, on made-up inputs, for comparing the engine with a spreadsheet.
axes:
  year: 2018 .. 2023
  basis: 0 .. 4
  months: 0 .. 14
lines:
  - {input: n, value: 8.575}
  - {input: shift, value: 0}
  - input: y[year]
    value: {2018: 0.4277, 2019: 0.4210, 2020: 0.5465, 2021: 0.4453, 2022: 0.5498, 2023: 0.4838}
  - x = position(y)
  - (1) = round(n, 2) + roundup(n, 1) + rounddown(n, 0) + round(n * 1000, -2)
  - (2) = round((1.008746 + 1.003954) / 2.0 - 1.0, 4) + rounddown(n / 3 * 3, 3)
  - (3) = sqrt(abs(n)) + ln(y[2018]) + exp(y[2019]) - (-n) ^ 2 + -(n ^ 2) + 2 ^ -shift
  - (4) = sum(y) + product(y) + average(y) + median(y) + geomean(y) + count(y)
  - (5) = trimmean(y, 0.4) + min(y) + max(y[2018, 2020], n) + sum(y * x, {1, 2})
  - (6) = sumproduct(y, x) + sumproduct(y[2018, 2021], {25%, 75%}) + sumproduct(exclude_high_low(y), x)
  - (7) = if(n > 0 and not(shift = 1), 1, 1 / shift) + and(y > 0.3) + or(n < 0, shift >= 1)
  - (8) = sum(y > 0.45) + (n <> 0) - (n - (n - 1)) / (n / (n * 2))
  - (9) = slope(y, x) + intercept(y, keys(y)) + rsq(ln(y), x) + trend(y, x, n)
  - (10) = logest(y) + growth(last(y, 4), x, n) + logest(y[2018, 2020, 2023], keys(y))
  - (11) = logest(exclude_high_low(y), x) + slope(exclude_high_low(last(y, 5)), keys(y))
  - (12) = average(exclude_high_low(y)) + trimmean(exclude_high_low(y * 2), 0.5) + median(exclude_high_low({1, 1, 1}))
  - start = date(2023, 12 + shift, 31)
  - ends[months] = eomonth(start, months * 2 - 12)
  - later = edate(start, months)
  - (13) = year(later) + month(later) + (ends - start) + (max(later, start + 45) - start)
  - (14) = years(start, ends) + years(ends, 2025-02-28)
  - (15)[months][basis] = yearfrac(min(ends, 2024-02-29), max(ends, 2024-02-29), basis)
  - (16)[months][basis] = yearfrac(2022-01-30, later, basis) + yearfrac(2022-02-28, ends)
  - {input: factor, value: 1.005}
  - rise = factor - 1
  - (17) = if(factor - 1 >= 0.5%, 1, 2) + if(rise = 0.005, 10, 20) + round(factor * 3000000 - 3014999.995, 2)
  - (18) = roundup(factor * 1234567890.5, 2) + rounddown(n * 1e10 / 3, 0) + round(n * 0.00000001 * factor, 12)
  - (19) = int(n) + int(-n / 3 * 3) + mod(n, 1.2) + mod(shift + 7, -3) + day(start) + stdev(y) + forecast(n, y, x)
  - (20) = sumif(y > 0.45 and y < 0.547, y * 2) + countif(y >= 0.4453) + weighted_average(y, x)
  - (21) = weighted_average(exclude_high_low(latest(y, 5)), x) + latest(y) + max(abs(y - 0.5))
  - (22)[year] = lookup(year + 0.5, keys(y), y) + lookup(y, {0, 0.4453, 0.5}, {1, 2, 3})
  - (23)[months] = interpolate(2018 + months / 2.8, keys(y), y) + interpolate(ends, {2020-01-01, 2030-01-01}, {0, n})
  - (24)[year] = sum(so_far(y)) + product(onward(1 + y))
  - (25) = next(y) - previous(y)
  - input: effective[basis]
    value: {0: 2019-07-01, 1: 2018-03-16, 2: 2021-02-28, 3: 2019-07-01, 4: 2022-12-31}
  - change[basis] = y[2018 + basis] - 0.45
  - (26)[year] = earned_level(change, effective, date(year, 1, 1), date(year + 1, 2, 15), 6 + shift)
  - (27)[year] = written_level(change, effective, date(year, 1, 1), date(year + 1, 1, 1))
