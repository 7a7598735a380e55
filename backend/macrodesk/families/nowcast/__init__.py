"""The current quarter from monthly indicators. The BVAR with moving means goes on from there."""
