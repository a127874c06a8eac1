"""Commands that answer a question about a design or a setup."""
