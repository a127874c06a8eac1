"""Results as a person reads them: blocks of text, tables and charts, and the setup sheet that prints them."""
