# What every step in .ci/steps can use, beside $scratch, an empty folder of its own.

shared=../shared
cache=${XDG_CACHE_HOME:-$HOME/.cache}/sinter-ci
mkdir -p "$cache"

# Runs test files, and only those.
mocha_files() { npx mocha --no-config --require ./test/support/seed.js -R dot -t 180000 "$@"; }

# conda_environment NAME PACKAGE...: makes $cache/NAME from conda-forge if it is missing, and puts it first on the PATH.
conda_environment() {
  local prefix=$cache/$1
  shift
  (
    flock 9
    [ -d "$prefix/bin" ] || micromamba create -q -y -p "$prefix" -c conda-forge "$@" || { rm -rf "$prefix"; exit 1; }
  ) 9>"$cache/conda.lock"
  export PATH=$prefix/bin:$PATH
}

# debian_package COMMAND PACKAGE...: installs the packages if the command is missing.
debian_package() {
  command -v "$1" >/dev/null && return
  shift
  (
    flock 9
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
  ) 9>"$cache/apt.lock"
}
