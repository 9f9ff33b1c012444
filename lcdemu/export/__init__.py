"""Files out: bundles, firmware bytes and tables, waveforms, video and reports."""
