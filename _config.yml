title: Fitting Power Laws
author: The plcourse authors
copyright: "2026"
logo: book/_static/mark.svg
only_build_toc_files: true
exclude_patterns: [".*", "**/.*"]

repository:
  # Once the project has a home, run: python3 run.py address https://github.com/OWNER/NAME
  # That turns on the link to it and the buttons that launch a chapter on Binder and Colab.
  url: ""
  branch: main

html:
  favicon: book/_static/mark.svg

execute:
  # book/_ext/chapters.py executes the notebooks, two at a time, on every build.
  execute_notebooks: "off"
  stderr_output: error

parse:
  # Only what JupyterLab and GitHub render too.
  myst_enable_extensions: [dollarmath, linkify]

sphinx:
  recursive_update: true # or html_theme_options below would discard the repository's address
  extra_extensions: [sphinx.ext.autodoc, sphinx.ext.napoleon]
  local_extensions:
    api: book/_ext
    boxes: book/_ext
    chapters: book/_ext
    folds: book/_ext
    numbering: book/_ext
    offline: book/_ext
    repository: book/_ext
  config:
    language: en
    myst_heading_anchors: 3
    myst_linkify_fuzzy_links: false # or a file name such as run.py becomes a web address
    default_role: py:obj # `name` in a docstring links to that name's entry
    autodoc_typehints: none # the docstrings give the types in words
    autodoc_member_order: bysource
    napoleon_use_ivar: true
    napoleon_use_param: false # keeps "xmin, xmax" as one entry
    napoleon_use_rtype: false
    toc_object_entries_show_parents: hide
    html_static_path: [book/_static]
    html_css_files: [fonts/literata.css, look.css, course.css, boxes.css, tables.css]
    html_js_files: [slider.js, wide-maths.js, wide-tables.js]
    nb_ipywidgets_js: {}
    html_theme_options:
      home_page_in_toc: true
      logo:
        text: Fitting Power Laws
        alt_text: Front page
      use_fullscreen_button: false
      pygments_light_style: a11y-high-contrast-light
      pygments_dark_style: github-dark
      navbar_persistent: [] # with the default, the menu does not open on a phone
      search_bar_text: Search the course
      extra_footer: >-
        Text and figures CC BY 4.0, code MIT, data under their own terms.
        To cite the course, see CITATION.cff in its folder.
