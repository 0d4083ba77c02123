# The SQL and API tests again, with sizes so small that small tables take every path.
# takes: 90 s
# limit: 480 s
variables=$(node -e "import('./test/support/engine.js').then((engine) => console.log(engine.FORCED_THREADS))")
export $variables
mocha_files test/sql/sql-files.test.js 'test/api/*.test.js'
