# The data and judgments of the 2011 filing, typed as printed.
format: 1

summary:
  (3a): {Indemnity: 1.0000, Medical: 0.8260}
  (4a): 0.0747
  loss_limit: $2,221,303
  earlier_limit: $2,630,000
  indemnity_share: 7.7%
  (6): 0.7101
  (8): 1.0046
  proposed_loss_share: 0.7343
  current_loss_share: 0.7688
  (11): {Mfg.: 1.0354, Cont.: 1.0186, Other: 0.9301}
  (12): {Mfg.: 0.8690, Cont.: 0.9585, Other: 0.8402}
  (13): {Total: 0.9023}
  (16): 0.9954
  (17): 0.9955

indemnity:
  actual: {2003: 0.4945, 2004: 0.4196, 2005: 0.3956, 2006: 0.3673, 2007: 0.3824, 2008: 0.3266, 2009: 0.3474}

medical:
  actual: {2003: 0.6791, 2004: 0.6555, 2005: 0.6280, 2006: 0.5729, 2007: 0.6664, 2008: 0.6348, 2009: 0.6735}
  adjustment: -1.8%

frequency:
  claims:
    1997: 28.18
    1998: 25.09
    1999: 24.79
    2000: 22.49
    2001: 19.61
    2002: 19.86
    2003: 18.97
    2004: 16.74
    2005: 14.99
    2006: 14.11
    2007: 13.13
    2008: 11.59
    2009: 11.76
  latest_selected: 1.5%
