lines:
  - formula: (1) = 2
    round: 0.1%
    show: percent
    inline: maybe
