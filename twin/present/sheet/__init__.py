"""The setup sheet: a check as a PDF."""
