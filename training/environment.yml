channels: [conda-forge]
dependencies: [python=3.12, pytorch-cpu, numpy, scipy, freetype-py, skia-pathops]
