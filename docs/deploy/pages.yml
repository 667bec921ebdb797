# Deploys the site to GitHub Pages, with the navigation in nav.lock and any pages that it lacks.
# Copy this to .github/workflows/, and fill in OWNER and REF below.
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
      - uses: OWNER/css-build@REF
      - id: pages
        uses: actions/configure-pages@v6
      - name: Build
        env:
          BASE_URL: ${{ steps.pages.outputs.base_url }}
        run: |
          css-build --keep --base-url "$BASE_URL"
          # It names the unlisted pages too.
          rm public/.css-build-manifest.json
      - uses: actions/upload-pages-artifact@v5
        with:
          path: public
          # Without this, .well-known is left out.
          include-hidden-files: true
      - id: deployment
        uses: actions/deploy-pages@v5
