# The browser build and the playground, in Chromium.
# takes: 80 s
# limit: 480 s
debian_package chromium chromium
mocha_files 'test/browser/*.browser.js'
