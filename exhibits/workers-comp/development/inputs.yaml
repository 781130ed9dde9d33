format: 1

indemnity:
  tail: 1.000

medical:
  tail: 1.005

alae:
  tail: 1.005
