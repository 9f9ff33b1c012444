"""Electronics: how codes become planes and voltages, and what that costs."""
