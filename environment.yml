# For Binder and conda. In this folder: conda env create -f environment.yml
name: plcourse
channels:
  - conda-forge
dependencies:
  - python=3.11 # Binder reads only this form; the course needs 3.11 or newer
  - numpy>=2.0
  - scipy>=1.15
  - matplotlib>=3.9
  - joblib>=1.5
  - tqdm>=4.66
  - charset-normalizer>=3.3
  - jupyterlab>=4.2
  - ipykernel>=7.1
  - ipywidgets>=8.1
  - nbclient>=0.10
  - nbconvert>=7.16
  - psutil>=5.9
  - nbval>=0.11
  - pip
  - pip:
      - arviz-stats>=0.8
      - python-calamine>=0.12 # not every mirror of conda-forge has it for this Python
      - powerlaw==2.0.0
      - jupyter-book>=1.0.4,<2
      - sphinx-mathjax-offline==0.0.2
      - -e . # Binder knows this form to need the repository
