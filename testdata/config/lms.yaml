# A location management server for one made-up MC system. docs/configuration.md describes every key.
identity: sip:lms@mc.example.org
domain: mc.example.org
listen: [udp://127.0.0.1:5060, tcp://127.0.0.1:5060]
data: ./mcxloc-data
retention: 30d

# Whoever sends from here is believed, so in a real network this is the proxy alone.
trusted: [127.0.0.1]

# The server of msserver.yaml, which says who is in these groups and who holds these aliases.
servers:
  - identity: sip:mcs@mc.example.org
    address: tcp://127.0.0.1:5070
    groups: ["sip:grp-*@mc.example.org"]
    aliases: ["sip:fa-*@mc.example.org"]

# baresip, JsSIP, SIP.js and sofia-sip cannot answer an MD5 and a SHA-256 challenge that come together.
digest: [md5]

users:
  - identity: sip:+15550100@ims.example.org
    ids: [sip:dora@mc.example.org]
  - identity: sip:cleo@mc.example.org
    shares-with: [sip:chief@mc.example.org]
  - identity: sip:erin@mc.example.org
    password: made-up-erin

policy:
  - who: [sip:desk@mc.example.org, sip:chief@mc.example.org]
    may: [request, history, subscribe, configure]
    targets: ["sip:*@mc.example.org", "sip:*@partner.example.net"]
  - who: [sip:chief@mc.example.org]
    may: [cancel-others, override]
    targets: ["sip:*@mc.example.org"]

# The system of partner-lms.yaml, and what it may do here.
partners:
  - domain: partner.example.net
    identity: sip:lms@partner.example.net
    address: [tcp://127.0.0.1:5160]
    may: [request, history, subscribe, configure]
    targets: ["sip:*@mc.example.org"]

temporary: {max-duration: 2h}

reporting:
  elements: [coordinates, velocity, cell]
  minimum-interval: 2s
  triggers:
    - {kind: log-on}
    - {kind: periodic, every: 30s}
    - {kind: distance, metres: 50}
    - {kind: cell-change}
    - id: yard
      kind: enter-area
      polygon: [[48.850, 2.280], [48.870, 2.280], [48.860, 2.310]]
  emergency:
    triggers:
      - {kind: periodic, every: 5s}
