SELECT region, sum(quantity) AS total FROM sales WHERE quantity >= $least GROUP BY region
