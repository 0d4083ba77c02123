# The format and API tests under Node 24, whose own codecs Node 20 lacks.
# takes: 70 s
# limit: 480 s
conda_environment node24 nodejs=24
node --version | grep '^v24\.'
mocha_files 'test/formats/**/*.test.js' 'test/api/*.test.js'
if grep -qx zstd-frames .ci/fault-groups; then node "$shared/faults/run.mjs" zstd-frames:; fi
