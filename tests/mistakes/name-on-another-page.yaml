pages:
  summary:
    - lines:
        - (1) = base * medcal.base
  medical:
    - lines:
        - base = 1.05
