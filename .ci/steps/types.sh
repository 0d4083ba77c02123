# The types of the source.
# takes: 5 s
# limit: 120 s
npm run typecheck
