# Copy this to .gitlab-ci.yml, and set the CI variables CSS_BUILD_GIT and CSS_BUILD_REV.
pages:
  # Rust is only for compiling. For a release's tag, any image with git and curl will do.
  image: rust:1
  script:
    - tool=$(mktemp -d)
    - git -C "$tool" init --quiet
    - git -C "$tool" fetch --quiet --depth 1 "$CSS_BUILD_GIT" "$CSS_BUILD_REV"
    - git -C "$tool" checkout --quiet FETCH_HEAD
    - sh "$tool/packaging/install.sh" --repository "$CSS_BUILD_GIT" --ref "$CSS_BUILD_REV" "$tool/bin"
    - PATH="$tool/bin:$PATH"
    - css-build --keep --base-url "$CI_PAGES_URL"
    # It names the unlisted pages too.
    - rm public/.css-build-manifest.json
  artifacts:
    paths: [public]
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
