# `sinter-sql/spark` against a real cluster with two executors, which the tests start and stop.
# takes: 240 s
# limit: 600 s
conda_environment spark pyspark=4.1 openjdk=17
mocha_files --require ./test/spark/hooks.js test/spark/{answers,tables,tpc,failures}.spark.js
