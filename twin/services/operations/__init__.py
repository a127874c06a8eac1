"""Running the service: backups, workers and health."""
