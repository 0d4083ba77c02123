# Every test that needs only Node.
# takes: 240 s
# limit: 1300 s
npm test
