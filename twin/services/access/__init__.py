"""Accounts, log-ins, tokens and the journal."""
