"""Tables from spreadsheets, delimited text and JSON."""
