# The packed package, as a user installs it.
# takes: 30 s
# limit: 300 s
node .ci/package.mjs
