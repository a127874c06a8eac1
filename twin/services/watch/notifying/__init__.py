"""Sending alerts by e-mail and webhook."""
