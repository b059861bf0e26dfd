version: "2"
linters:
  default: standard
  enable: [depguard, errorlint, misspell, nolintlint, unconvert, unparam]
  exclusions:
    presets: [std-error-handling]
  settings:
    # The walls of docs/architecture.md. A wing imports only those below it.
    depguard:
      rules:
        below-command:
          list-mode: lax
          files: ["**/internal/{supervisor,control,engine,protocol,plugin,driver,media,sys,text}/**"]
          deny:
            - {pkg: dssihost/internal/command, desc: only the wings above command may import it}
        below-supervisor:
          list-mode: lax
          files: ["**/internal/{control,engine,protocol,plugin,driver,media,sys,text}/**"]
          deny:
            - {pkg: dssihost/internal/supervisor, desc: only the wings above supervisor may import it}
        below-control:
          list-mode: lax
          files: ["**/internal/{engine,protocol,plugin,driver,media,sys,text}/**"]
          deny:
            - {pkg: dssihost/internal/control, desc: only the wings above control may import it}
        below-engine:
          list-mode: lax
          files: ["**/internal/{protocol,plugin,driver,media,sys,text}/**"]
          deny:
            - {pkg: dssihost/internal/engine, desc: only the wings above engine may import it}
        below-protocol:
          list-mode: lax
          files: ["**/internal/{plugin,driver,media,sys,text}/**"]
          deny:
            - {pkg: dssihost/internal/protocol, desc: only the wings above protocol may import it}
        below-plugin:
          list-mode: lax
          files: ["**/internal/{driver,media,sys,text}/**"]
          deny:
            - {pkg: dssihost/internal/plugin, desc: only the wings above plugin may import it}
        below-driver:
          list-mode: lax
          files: ["**/internal/{media,sys,text}/**"]
          deny:
            - {pkg: dssihost/internal/driver, desc: only the wings above driver may import it}
        below-media:
          list-mode: lax
          files: ["**/internal/{sys,text}/**"]
          deny:
            - {pkg: dssihost/internal/media, desc: only the wings above media may import it}
        below-sys:
          list-mode: lax
          files: ["**/internal/text/**"]
          deny:
            - {pkg: dssihost/internal/sys, desc: only the wings above sys may import it}
        tests-only:
          list-mode: lax
          files: ["$all", "!$test", "!**/internal/test/**"]
          deny:
            - {pkg: dssihost/internal/test, desc: only tests may import it}
        no-engine-in-the-supervisor:
          list-mode: lax
          files: ["**/internal/{supervisor,control}/**"]
          deny:
            - {pkg: dssihost/internal/engine, desc: the engine is another process; use protocol}
        no-session-in-the-engine:
          list-mode: lax
          files: ["**/internal/{engine,protocol,plugin,driver,media,sys,text}/**"]
          deny:
            - {pkg: dssihost/session, desc: the engine knows plans and no sessions}
        one-seam:
          list-mode: lax
          files: ["**/internal/**", "!**/internal/plugin/**", "!**/internal/control/oscapi/**"]
          deny:
            - {pkg: dssihost/dssi, desc: use package plugin}
            - {pkg: dssihost/ladspa, desc: use package plugin}
            - {pkg: dssihost/internal/plugin/dssiformat, desc: only package formats names a format}
            - {pkg: dssihost/internal/plugin/lv2format, desc: only package formats names a format}
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
