"""The glass: its size, speed and transmission-voltage curve."""
