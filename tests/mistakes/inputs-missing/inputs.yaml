(3a): {Indemnity: 1.0000}
(4a):
