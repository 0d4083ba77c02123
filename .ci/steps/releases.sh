# Programs, files and bundles of earlier releases.
# takes: 30 s
# limit: 300 s
node "$shared/releases/run.mjs"
