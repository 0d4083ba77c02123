# Generated queries over tables too long for `npm test`, which cross the engine's real thresholds.
# takes: 50 s
# limit: 480 s
node scripts/differential.mjs --scale large --per-dataset 60 --queries 1 --no-shrink
node scripts/differential.mjs --scale huge --per-dataset 25 --queries 1 --no-shrink
