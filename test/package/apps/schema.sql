CREATE TABLE sales (region VARCHAR NOT NULL, quantity INT);
