"""Routes for accounts, alerts, background work and monitoring."""
