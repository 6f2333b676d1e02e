"""Sets the weights of `src/fit/weights/tuned.json`."""
