# The example that the README starts with.
# takes: 5 s
# limit: 120 s
npm start
