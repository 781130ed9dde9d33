format: 1

reported:
  tail: 1.000
paid:
  tail: 1.002
