"""What each command does, as a function: these join the stages and return plain figures."""
