"""Results as a person reads them: text, tables, charts and the setup sheet."""
