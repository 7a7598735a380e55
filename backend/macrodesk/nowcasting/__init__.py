"""Nowcasting: the current quarter from monthly indicators, and the news in each release."""
