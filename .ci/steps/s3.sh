# Reads and writes against SeaweedFS, a real S3 server, which the tests start on loopback with keys.
# takes: 50 s
# limit: 480 s
conda_environment seaweedfs seaweedfs
mocha_files 'test/s3/*.s3.js'
