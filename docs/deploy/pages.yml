# Deploys the site to GitHub Pages, with the navigation in nav.lock as it is.
# Copy this to .github/workflows/, and fill in CSS_BUILD_GIT and CSS_BUILD_REV below.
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

env:
  CSS_BUILD_GIT: https://example.com/css-build.git
  CSS_BUILD_REV: the-commit-to-install

jobs:
  deploy:
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/checkout@v4
      - id: cache
        uses: actions/cache@v4
        with:
          path: ~/.cargo/bin/css-build
          key: css-build-${{ env.CSS_BUILD_REV }}
      - name: Install css-build
        if: steps.cache.outputs.cache-hit != 'true'
        run: cargo install --locked --git "$CSS_BUILD_GIT" --rev "$CSS_BUILD_REV" css-build
      - id: pages
        uses: actions/configure-pages@v5
      - name: Build
        env:
          BASE_URL: ${{ steps.pages.outputs.base_url }}
        run: css-build --locked --base-url "$BASE_URL"
      - uses: actions/upload-pages-artifact@v3
        with:
          path: public
      - id: deployment
        uses: actions/deploy-pages@v4
