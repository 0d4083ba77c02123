# DataFusion's and SQLite's records, held at the floors that they have reached.
# takes: 300 s
# limit: 1000 s
node "$shared/conformance/run.mjs" --json "$scratch/scores.json"
node .ci/floors.mjs "$scratch/scores.json"
