"""Files to codes: reading, tone, fitting, subpixels and dithering."""
