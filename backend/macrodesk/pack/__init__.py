"""The pack for the policy committee: its contents, made by rules, and each of its formats."""
