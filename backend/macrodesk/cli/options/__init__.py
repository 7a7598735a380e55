"""The commands' arguments and help. They load little, so that the command line starts at once."""
