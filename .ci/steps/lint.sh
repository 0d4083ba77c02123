# Formatting and lint rules.
# takes: 3 s
# limit: 120 s
npm run lint
