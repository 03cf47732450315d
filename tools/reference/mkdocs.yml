# mkdocs build -f tools/reference/mkdocs.yml
site_name: asrlab reference
docs_dir: pages
site_dir: ../../build/reference
strict: true
use_directory_urls: false # The links then also work from a folder, without a server.
validation:
  omitted_files: warn
  anchors: warn

nav:
  - Overview: index.md
  - audio.md
  - features.md
  - matching.md
  - models.md
  - decoding.md
  - corpora.md
  - recognizer.md
  - plots.md
  - widgets.md
  - exercises.md
  - projects.md
  - cli.md

theme:
  name: readthedocs
  highlightjs: false # It would come from another host. Pygments colours the code.
extra_css: [reference.css]
markdown_extensions:
  - pymdownx.superfences
  - pymdownx.highlight:
      noclasses: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [../..]
          options:
            extensions: [dataclasses, public_names.py]
            filters: public
            inherited_members: true
            group_by_category: false
            show_root_toc_entry: false
            show_source: false
            show_bases: false
            show_attribute_values: false
            merge_init_into_class: true
            separate_signature: true
            show_signature_annotations: true
            line_length: 88
            docstring_options:
              returns_multiple_items: false
