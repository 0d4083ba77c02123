# TPC-DS's answers, against DuckDB.
# takes: 25 s
# limit: 300 s
node .ci/tpcds.mjs "$shared/tpcds"
