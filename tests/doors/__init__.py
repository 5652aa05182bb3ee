"""One seeded suite that puts each question to every door that can take it."""
