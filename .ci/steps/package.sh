# The packed package, as a user installs it: under Vite, webpack, esbuild, CommonJS, Jest, Bun and Deno.
# takes: 120 s
# limit: 600 s
debian_package chromium chromium
conda_environment runtimes bun deno
mocha_files -t 300000 test/package/tarball.package.js
