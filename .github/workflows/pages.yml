# Publishes the live site, with the API reference under reference/.
# In the repository's settings, set the source of Pages to GitHub Actions.
name: Publish the workbook

on:
  push:
    branches: [main]
  workflow_dispatch:

concurrency:
  group: pages

jobs:
  export:
    runs-on: ubuntu-latest
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
      - uses: actions/setup-node@v7
        with:
          node-version: "24"
      - run: python -m pip install --prefer-binary ".[docs]"
      - run: asrlab export "$RUNNER_TEMP/site" --live
      - run: mkdocs build -f tools/reference/mkdocs.yml -d "$RUNNER_TEMP/site/reference"
      - uses: actions/upload-pages-artifact@v5
        with:
          path: ${{ runner.temp }}/site
          include-hidden-files: true

  publish:
    needs: export
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.publish.outputs.page_url }}
    steps:
      - id: publish
        uses: actions/deploy-pages@v5
