"""What a job may say: the base of every machine, tool, part and setup."""
