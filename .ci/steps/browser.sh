# The browser build the playground and the dashboard, in Chromium.
# takes: 120 s
# limit: 480 s
debian_package chromium chromium
mocha_files 'test/browser/*.browser.js'
