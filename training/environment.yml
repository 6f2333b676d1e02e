channels: [conda-forge]
dependencies: [python=3.12, pytorch-cpu, numpy, scipy, numba, contourpy, fonttools, freetype-py, skia-pathops, uharfbuzz, pillow]
