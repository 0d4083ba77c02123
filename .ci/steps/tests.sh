# Every test that needs only Node.
# takes: 240 s
# limit: 900 s
npm test
