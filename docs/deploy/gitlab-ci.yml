# Copy this to .gitlab-ci.yml, and set the CI variables CSS_BUILD_GIT and CSS_BUILD_REV.
pages:
  image: rust:1
  script:
    - cargo install --locked --git "$CSS_BUILD_GIT" --rev "$CSS_BUILD_REV" css-build
    - css-build --locked --base-url "$CI_PAGES_URL"
  artifacts:
    paths: [public]
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
