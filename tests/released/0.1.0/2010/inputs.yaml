# The data and judgments of the 2010 filing, typed as printed.
format: 1

summary:
  (3a): {Indemnity: 1.0000, Medical: 0.8260}
  (4a): 0.0709
  loss_limit: $2,139,891
  earlier_limit: $2,610,000
  indemnity_share: 6.2%
  (6): 0.7440
  (8): 0.9983
  (9a): 0.99135
  proposed_loss_share: 0.7688
  current_loss_share: 0.7574
  (11): {Mfg.: 1.0835, Cont.: 1.0278, Other: 0.9394}
  (12): {Mfg.: 1.0354, Cont.: 1.0186, Other: 0.9301}
  (13): {Total: 0.9848}
  (16): 0.9947
  (17): 0.9954

indemnity:
  actual: {2002: 0.4933, 2003: 0.4542, 2004: 0.4120, 2005: 0.3632, 2006: 0.3387, 2007: 0.3581, 2008: 0.2834}
  past_wage_trend: 3.00%
  wage_trend: 0.4%

medical:
  actual: {2002: 0.6459, 2003: 0.6366, 2004: 0.6479, 2005: 0.5781, 2006: 0.5425, 2007: 0.6170, 2008: 0.5643}
  adjustment: -1.8%

frequency:
  claims:
    1996: 29.44
    1997: 26.74
    1998: 23.82
    1999: 23.54
    2000: 21.40
    2001: 18.65
    2002: 18.84
    2003: 18.03
    2004: 15.88
    2005: 14.23
    2006: 13.45
    2007: 12.46
    2008: 10.76
  constant_wage_trend: -6.00%
