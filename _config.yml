title: Polynomial Interpolation in Several Variables
author: the course's contributors
copyright: "2026"

# Without these two, the build would crawl .venv and run the notebooks it finds there.
only_build_toc_files: true
exclude_patterns: [".*", "_build", "interpolation-course", "**.ipynb_checkpoints"]

execute:
  execute_notebooks: cache
  timeout: 300
  stderr_output: error

latex:
  latex_engine: xelatex
  use_jupyterbook_latex: false  # book/_ext/pdf.py arranges the book instead.
  latex_documents:
    targetname: course.tex

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx_proof
    - sphinx_exercise
    - sphinx-mathjax-offline
  local_extensions:
    course: book/_ext
    downloads: book/_ext
    execution: book/_ext
    handouts: book/_ext
    pdf: book/_ext
    practice: book/_ext
    reference: book/_ext
  config:
    numfig: true
    nb_execution_show_tb: true
    nb_merge_streams: true
    nb_render_markdown_format: myst
    nb_ipywidgets_js: {}  # The default loads scripts from other hosts.
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    autodoc_member_order: bysource
    autodoc_typehints: none
    autodoc_default_options:
      members: true
      special-members: __call__
      inherited-members: Sequence,BaseException
    autodoc_preserve_defaults: true
    napoleon_google_docstring: false
    napoleon_use_ivar: true
    toc_object_entries: false
    copybutton_prompt_text: '>>> |\.\.\.(?: |$)'
    copybutton_prompt_is_regexp: true
    latex_additional_files: [book/_ext/textbook.sty]
    latex_domain_indices: false
    latex_elements:
      papersize: a4paper
      pointsize: 11pt
      extraclassoptions: openany
      geometry: \usepackage[hmargin=25mm, vmargin=26mm, headheight=14pt]{geometry}
      babel: \usepackage{babel}
      fontpkg: ""
      fncychap: ""
      preamble: \usepackage{textbook}
    html_static_path: [book/_static]
    html_css_files: [course.css]
    html_js_files: [downloads.js, experiments.js, tab_stops.js]
    html_theme_options:
      navbar_persistent: []  # Mends the phone menu and a doubled search box.
      use_download_button: true
      use_fullscreen_button: false
