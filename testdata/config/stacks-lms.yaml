# A location management server for clients that are made of common SIP stacks; see docs/stacks.md. All users are made up.
identity: sip:lms@mc.example.org
domain: mc.example.org
listen: [udp://127.0.0.1:5060, tcp://127.0.0.1:5060, ws://127.0.0.1:5062]
data: ./mcxloc-data

# Most stacks do not answer when SHA-256 is offered too.
digest: [md5]

users:
  - {identity: sip:ana@mc.example.org, password: made-up-ana}
  - {identity: sip:desk@mc.example.org, password: made-up-desk}

policy:
  - {who: [sip:desk@mc.example.org], may: [request, subscribe], targets: ["sip:*@mc.example.org"]}

reporting:
  elements: [coordinates]
  minimum-interval: 1s
  triggers:
    - {kind: periodic, every: 2s}
