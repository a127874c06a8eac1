"""The blocks of a check's result: a function for each subject, and `outlines` for their order."""
