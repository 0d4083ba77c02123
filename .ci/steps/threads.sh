# The SQL and API tests again, with sizes so small that small tables take every path.
# takes: 90 s
# limit: 480 s
export SINTER_THREADS=2 SINTER_PARALLEL_ROWS=1 SINTER_MORSEL_ROWS=3 SINTER_ALL_TABLES_LARGE=1
mocha_files test/sql/sql-files.test.js 'test/api/*.test.js'
