"""Nowcasts: the latest, and the news between vintages."""
