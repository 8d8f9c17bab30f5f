# Compiler, libraries and Python for building and testing aifv, on any distribution and without root:
#   micromamba create -f .packaging/environment.yml && micromamba activate aifv
name: aifv
channels: [conda-forge, nodefaults]
dependencies:
  - gcc
  - gxx
  - cmake
  - make
  - ninja
  - pkg-config
  - libboost-devel
  - libhwy
  - liblzma-devel
  - xxhash
  - zlib
  - zstd
  # The tests, the examples and the benchmark.
  - cli11
  - spdlog
  - zstd-static
  # The Python package and its tests.
  - python>=3.14
  - pip
  - pybind11
  - setuptools
  - wheel
  - pytest
  - aiohttp
  - dask-core
  - distributed
  - fsspec
  - pandas
  - requests
