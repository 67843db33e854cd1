# conda env create -f environment.yml. The requirements are those of pyproject.toml.
name: mixlib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9.13
  - bokeh>=3.6
  - charset-normalizer>=3.4
  - defusedxml>=0.7
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyterlab>=4.2
  - lazy-loader>=0.4
  - matplotlib>=3.9
  - nbconvert>=7.16.5
  - numpy>=2.3.2
  - openpyxl>=3.1
  - pandas>=2.2.2
  - papermill>=2.6
  - pillow>=10
  - psutil>=5.9
  - scipy>=1.15
  - pip
  - pip:
      - latex2mathml>=3.77
      - molmass>=2024.10.25
      - ziamath>=0.12
      - -e .
