"""Find the table among the rows, and give each column its role."""
