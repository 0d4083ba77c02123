# TPC-H's answers.
# takes: 20 s
# limit: 240 s
node .ci/tpch.mjs "$shared/tpch"
