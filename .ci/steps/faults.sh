# The groups of small faulty inputs that .ci/fault-groups lists.
# takes: 60 s
# limit: 480 s
groups=$(sed -nE 's/^([a-z-]+)$/\1:/p' .ci/fault-groups)
[ -z "$groups" ] || node "$shared/faults/run.mjs" $groups
