# conda env create -f environment.yml && conda activate sdpteach && sdpteach lab notebooks
name: sdpteach
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9.13
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - numpy>=2.0
  - scipy>=1.13
  - threadpoolctl>=3.5
  - nbval>=0.11
  - pip
  - pip:
      - --editable .
