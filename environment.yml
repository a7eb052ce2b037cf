# Python, R and the R packages that conda-forge has built. See docs/install.md.
name: sap-parity
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.10
  - pip
  - setuptools
  - wheel
  - jinja2
  - lxml
  - numpy
  - openpyxl
  - pandas
  - pdfminer.six
  - pyarrow
  - pyyaml
  - scipy
  - statsmodels
  - tabulate
  - xlsxwriter
  - rpy2
  - r-base=4.5
  - r-coin
  - r-emmeans
  - r-geepack
  - r-haven
  - r-mass
  - r-mmrm
  - r-propcis
  - r-pwr
  - r-survival
  # What the packages that come from CRAN need, so that few have to be built.
  - r-assertthat
  - r-broom
  - r-cpp11
  - r-digest
  - r-dplyr
  - r-forcats
  - r-fs
  - r-jsonlite
  - r-pkgload
  - r-purrr
  - r-tidyr
