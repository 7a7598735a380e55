"""A country: which stored series plays which role, and the recipes that follow from that."""
