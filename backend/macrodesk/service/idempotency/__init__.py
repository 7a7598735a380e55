"""Making it safe to send a request again."""
