SELECT encode(t, 'hex'), encode(t, 'base64'), encode(t, 'base64pad'), decode(encode(t, 'base64'), 'base64') FROM (VALUES ('f'), ('fo'), ('foo'), (NULL)) v(t);
--> 66 | Zg | Zg== | 66
--> 666f | Zm8 | Zm8= | 666f
--> 666f6f | Zm9v | Zm9v | 666f6f
--> NULL | NULL | NULL | NULL

SELECT decode('00fFa9', 'hex'), decode('/w==', 'base64'), octet_length(x'0001');
--> 00ffa9 | ff | 2

SELECT decode('abc', 'hex');
--! EXECUTION Cannot decode

SELECT decode('Zh', 'base64');
--! EXECUTION Cannot decode

SELECT encode('a', 'base32');
--! EXECUTION base32

-- The digests of "abc" from each algorithm's specification.
SELECT name, left(encode(digest('abc', name), 'hex'), 12) FROM (VALUES ('md5'), ('sha256'), ('blake2s'), ('blake2b'), ('blake3')) v(name);
--> md5 | 900150983cd2
--> sha256 | ba7816bf8f01
--> blake2s | 508c5e8c327c
--> blake2b | ba80a53f981c
--> blake3 | 6437b3ac3846

SELECT md5('é') = md5(x'c3a9'), sha512(NULL);
--> true | NULL

SELECT digest('abc', 'crc32');
--! EXECUTION crc32
