# Paths are from the root of the checkout. The script beside this file fills dist/stage.
name: rosterd
arch: ${DEB_ARCH}
version: ${DEB_VERSION}
version_schema: none
section: misc
priority: optional
maintainer: The rosterd authors
homepage: https://github.com/rosterd/rosterd
description: |
  Daemon that rosters operators onto sports fixtures
  It reads fixtures and availability from Kafka, keeps a legal five-day roster
  as both change, and publishes each change. It can embed its broker and store.
depends: [passwd]
recommends: [ca-certificates]
umask: 0o022
contents:
  - {src: dist/stage/rosterd, dst: /usr/bin/rosterd, file_info: {mode: 0o755}}
  - {src: .ci/package/rosterd.service, dst: /usr/lib/systemd/system/rosterd.service}
  - {src: .ci/package/rosterd.yaml, dst: /etc/rosterd/rosterd.yaml, type: config|noreplace, file_info: {mode: 0o640}}
  - {src: dist/stage/completion.bash, dst: /usr/share/bash-completion/completions/rosterd}
  - {src: dist/stage/completion.zsh, dst: /usr/share/zsh/vendor-completions/_rosterd}
  - {src: dist/stage/completion.fish, dst: /usr/share/fish/vendor_completions.d/rosterd.fish}
  - {src: LICENSE, dst: /usr/share/doc/rosterd/copyright}
  - {src: docs, dst: /usr/share/doc/rosterd/docs, type: tree}
  - {src: examples/*.csv, dst: /usr/share/doc/rosterd/examples/}
scripts:
  postinstall: .ci/package/postinst
  preremove: .ci/package/prerm
  postremove: .ci/package/postrm
