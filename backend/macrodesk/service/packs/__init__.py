"""A round's pack in each language and format, its text, and the bank's look."""
