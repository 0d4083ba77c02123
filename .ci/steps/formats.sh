# Files that other programs wrote.
# takes: 20 s
# limit: 240 s
node "$shared/formats/run.mjs" --min 99
