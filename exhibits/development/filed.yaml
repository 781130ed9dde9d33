# Frozen totals of the bundled triangle. With another in its place: tieout freeze . --force
format: 1
origin: frozen

development:
  reported: {Total: 160987}
  ultimate: {Total: 223778.34}
