"""Systems of estimated equations and identities, in the manner of EViews."""
