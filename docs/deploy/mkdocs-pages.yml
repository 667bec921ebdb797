# Deploys a MkDocs site to GitHub Pages, with the navigation in nav.lock and any pages that it lacks.
# Copy this to .github/workflows/, and fill in OWNER and REF below.
# mkdocs.yml needs css-build among its plugins, and a site_url.
name: Deploy

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read
  pages: write
  id-token: write

concurrency: pages

jobs:
  deploy:
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - uses: OWNER/css-build@REF
        with:
          package: wheel
      # List MkDocs, your theme and your other plugins there, but not css-build.
      - name: Install MkDocs
        run: pip install --requirement requirements.txt
      - name: Build
        env:
          CSS_BUILD_FLAGS: --keep
        run: mkdocs build --strict
      - uses: actions/upload-pages-artifact@v5
        with:
          path: site
          # Without this, .well-known is left out.
          include-hidden-files: true
      - id: deployment
        uses: actions/deploy-pages@v5
