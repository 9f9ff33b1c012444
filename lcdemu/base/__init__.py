"""What every stage needs and that knows nothing of displays: errors, files, compilation."""
