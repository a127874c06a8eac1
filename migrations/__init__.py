"""Alembic's migrations. They run by themselves when a database is opened."""
