# The header.
---
zone: no # beside
released: 2001-12-14
mode: 0755

# Above an anchor.
defaults: &defaults # beside a key
  retries: 3
  404: ~
extra: &extra { retries: 4, backoff: 2 }

server:
  # Above a merge.
  <<: [*defaults, *extra] # beside a merge
  motd: | # beside a block
    Hello
  script: |-
    echo ${HOME}
    # no comment
  ratio: .inf
  store: !Disk { path: 'C:\temp' }
  peers:
    # Above an element.
    - name: &first a # beside a member
      port:
    # - name: b

    - *first
  # The end of the server.
last: true
# The end.
