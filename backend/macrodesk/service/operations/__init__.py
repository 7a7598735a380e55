"""Running an installation: its logs, health, metrics and backups."""
