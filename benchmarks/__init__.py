"""Speed and memory beside other tools. Run `python -m benchmarks` in a checkout."""
