# The format and API tests, and generated queries over files, under Node 24, whose own codecs Node 20 lacks.
# takes: 100 s
# limit: 480 s
conda_environment node24 nodejs=24
node --version | grep '^v24\.'
mocha_files 'test/formats/**/*.test.js' 'test/api/*.test.js'
node "$shared/faults/run.mjs" zstd-frames:
node scripts/differential.mjs --oracles files --scale small --per-dataset 60 --queries 600 --no-shrink
