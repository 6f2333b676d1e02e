"""Trains the two outline models: one reads polygons, and the other tracings."""
