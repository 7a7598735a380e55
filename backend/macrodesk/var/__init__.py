"""The algebra of vector autoregressions, which several families and the validation share."""
