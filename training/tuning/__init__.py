"""Sets the weights of polygons and of tracings, in the `tuned.json` of each."""
