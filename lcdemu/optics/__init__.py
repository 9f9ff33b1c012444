"""Light: how the cells respond over time, how that flickers, and how the glass looks."""
