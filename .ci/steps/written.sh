# pyarrow and Polars read the Parquet that Sinter writes.
# takes: 10 s
# limit: 300 s
conda_environment python python=3.12 pyarrow pandas polars
node .ci/written/write.mjs "$scratch"
python .ci/written/read.py "$scratch"
