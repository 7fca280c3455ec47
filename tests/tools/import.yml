zone: no # lost
released: 2001-12-14
mode: 0755
defaults: &defaults
  retries: 3
  404: ~
server:
  <<: *defaults
  motd: |
    Hello
  ratio: .inf
