(3a): {Indemnity: 1.0000, Medcal: 0.6859}
(4b): 0.0817
(5a): {Medical: 1}
