# TPC-DS's answers, against DuckDB.
# takes: 35 s
# limit: 300 s
node .ci/tpcds.mjs "$shared/tpcds"
