"""Filters for ufo2ft, and so for fontmake."""
