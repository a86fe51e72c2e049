# MkDocs's settings for ./dev docs. pages.py adds the menu, which it reads from docs/index.md.
site_name: Tuff
use_directory_urls: false # A browser does not find a folder's index.html on a disk.

# The packaged themes search in a web worker, which a browser does not start for a page on a disk.
theme:
  name: null
  custom_dir: theme

plugins:
  - search

markdown_extensions:
  - tables
  - sane_lists
  - pymdownx.superfences
  - pymdownx.highlight:
      guess_lang: false
  - toc:
      permalink: "#"
      # Headings get the anchors that GitHub gives them.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}
