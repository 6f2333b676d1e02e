"""Trains the pixel model."""
