"""The `macrodesk` command."""
