name: foreclick
description: Scans a web app for bugs, with a binary of one of foreclick's releases.
inputs:
  args:
    description: The arguments of `foreclick scan`, one on each line.
    default: ""
  working-directory:
    description: The folder with the app's foreclick.toml.
    default: .
  version:
    description: The tag of the release. By default it is the one that this action is used at.
    default: ""
  tarballs:
    description: A folder with the tarballs of `make package`, to use in place of a release.
    default: ""
runs:
  using: composite
  steps:
    - name: Install foreclick
      shell: bash
      env:
        GH_TOKEN: ${{ github.token }}
        REPOSITORY: ${{ github.action_repository }}
        TAG: ${{ inputs.version || github.action_ref }}
        TARBALLS: ${{ inputs.tarballs }}
      run: |
        platform=$(echo "$RUNNER_OS-$RUNNER_ARCH" | tr '[:upper:]' '[:lower:]' | sed s/macos/darwin/)
        folder=$(mktemp -d "$RUNNER_TEMP/foreclick.XXXXXX")
        if [ -z "$TARBALLS" ]; then
          gh release download "$TAG" --repo "$REPOSITORY" --pattern "foreclick-$platform-*.tgz" --dir "$folder" ||
            { echo "::error::foreclick has no release with a binary for $platform at this tag; set the input version."; exit 2; }
        fi
        tar -xzf "${TARBALLS:-$folder}/foreclick-$platform-"*.tgz -C "$folder"
        echo "$folder/package/bin" >> "$GITHUB_PATH"
    - name: Scan
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        ARGS: ${{ inputs.args }}
      run: |
        set -- scan --markdown "$GITHUB_STEP_SUMMARY"
        while IFS= read -r line; do
          if [ -n "$line" ]; then set -- "$@" "$line"; fi
        done <<< "$ARGS"
        foreclick "$@"
