# The same pinned environment as the Makefile's, for conda and Binder. From the repository's root:
#
#   conda env create -f environment.yml
#   conda activate fjbv
#   fjbv batch notebooks/paper.yml
#   jupyter-book build --warningiserror .
#   pytest -n auto
name: fjbv
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .
