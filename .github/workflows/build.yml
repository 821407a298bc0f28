name: Test and build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  PYTHONUTF8: "1"
  FLET_CLI_NO_RICH_OUTPUT: "1"

jobs:
  test:
    name: Test (${{ matrix.versions }} versions)
    runs-on: ubuntu-latest
    timeout-minutes: 40
    strategy:
      fail-fast: false
      matrix:
        include:
          - { versions: desktop, python: "3.11" }
          - { versions: phone, python: "3.13" }
    # Debian, because Ubuntu has Chromium only as a snap. The small-disk tests need to mount a file system.
    container:
      image: python:${{ matrix.python }}-bookworm
      options: --cap-add SYS_ADMIN --security-opt apparmor=unconfined
    env:
      PIP_EXTRA_INDEX_URL: https://download.pytorch.org/whl/cpu
    steps:
      - uses: actions/checkout@v4
      - name: Hold compiled packages at the versions of their mobile wheels
        if: matrix.versions == 'phone'
        run: |
          pip install packaging
          python -m build_scripts.phone.dependencies > /tmp/phone-versions.txt
          echo PIP_CONSTRAINT=/tmp/phone-versions.txt >> "$GITHUB_ENV"
      - run: bash .ci/run

  android:
    if: github.event_name != 'pull_request'
    needs: test
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      matrix:
        target: [apk, aab]
        variant: ["", "-live"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: { python-version: "3.13" }
      - name: Unpack the key store, if there is one
        env:
          KEY_STORE: ${{ secrets.ANDROID_KEY_STORE_BASE64 }}
        run: |
          [ -n "$KEY_STORE" ] || exit 0
          echo "$KEY_STORE" | base64 --decode > "$RUNNER_TEMP/upload.jks"
          echo "FLET_ANDROID_SIGNING_KEY_STORE=$RUNNER_TEMP/upload.jks" >> "$GITHUB_ENV"
      - run: python run.py build ${{ matrix.target }} ${{ matrix.variant && '--live' }} --download --build-number ${{ github.run_number }} --verbose
        env:
          FLET_ANDROID_SIGNING_KEY_ALIAS: ${{ secrets.ANDROID_KEY_ALIAS }}
          FLET_ANDROID_SIGNING_KEY_PASSWORD: ${{ secrets.ANDROID_KEY_PASSWORD }}
          FLET_ANDROID_SIGNING_KEY_STORE_PASSWORD: ${{ secrets.ANDROID_KEY_STORE_PASSWORD }}
      - uses: actions/upload-artifact@v4
        with:
          name: glucast-${{ matrix.target }}${{ matrix.variant }}
          path: build/${{ matrix.target }}${{ matrix.variant }}
          if-no-files-found: error

  ios:
    if: github.event_name != 'pull_request'
    needs: test
    runs-on: macos-26
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: { python-version: "3.13" }
      - name: Try the call that keeps data out of iCloud
        run: python run.py test tests/build_scripts/phone -k backups
      - name: Install the certificate and the profile, if there are any
        env:
          CERTIFICATE: ${{ secrets.IOS_CERTIFICATE_BASE64 }}
          CERTIFICATE_PASSWORD: ${{ secrets.IOS_CERTIFICATE_PASSWORD }}
          PROFILE: ${{ secrets.IOS_PROFILE_BASE64 }}
        run: |
          [ -n "$CERTIFICATE" ] || exit 0
          cd "$RUNNER_TEMP"
          echo "$CERTIFICATE" | base64 --decode > certificate.p12
          echo "$PROFILE" | base64 --decode > profile.mobileprovision
          keychain="$RUNNER_TEMP/signing.keychain-db" secret=$(openssl rand -hex 16)
          security create-keychain -p "$secret" "$keychain"
          security set-keychain-settings -lut 7200 "$keychain"
          security unlock-keychain -p "$secret" "$keychain"
          security import certificate.p12 -P "$CERTIFICATE_PASSWORD" -A -t cert -f pkcs12 -k "$keychain"
          security set-key-partition-list -S apple-tool:,apple: -k "$secret" "$keychain" > /dev/null
          security list-keychains -d user -s "$keychain"
          security cms -D -i profile.mobileprovision > profile.plist
          uuid=$(plutil -extract UUID raw profile.plist)
          for folder in "MobileDevice" "Developer/Xcode/UserData"; do
            mkdir -p "$HOME/Library/$folder/Provisioning Profiles"
            cp profile.mobileprovision "$HOME/Library/$folder/Provisioning Profiles/$uuid.mobileprovision"
          done
          {
            echo "IOS_PROVISIONING_PROFILE=$(plutil -extract Name raw profile.plist)"
            echo "IOS_TEAM_ID=$(plutil -extract TeamIdentifier.0 raw profile.plist)"
            echo "IOS_SIGNING_CERTIFICATE=Apple Distribution"
            echo "IOS_EXPORT_METHOD=app-store-connect"
          } >> "$GITHUB_ENV"
      - run: python run.py build ipa --download --build-number ${{ github.run_number }} --verbose
      - uses: actions/upload-artifact@v4
        with:
          name: glucast-ipa
          path: build/ipa
          if-no-files-found: error
