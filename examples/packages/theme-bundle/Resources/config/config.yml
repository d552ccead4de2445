theme:
  name: Midnight
  accent: '#f0b429'
