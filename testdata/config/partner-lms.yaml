# The location management server of a made-up partner of the system in lms.yaml. docs/partners.md describes peering.
identity: sip:lms@partner.example.net
domain: partner.example.net
listen: [udp://127.0.0.1:5160, tcp://127.0.0.1:5160]
data: ./mcxloc-partner-data

# Whoever sends from here is believed, so in a real network this is the proxy alone.
trusted: [127.0.0.1]

# The server of partner-msserver.yaml.
servers:
  - identity: sip:mcs@partner.example.net
    address: tcp://127.0.0.1:5170
    groups: ["sip:grp-*@partner.example.net"]
    aliases: ["sip:fa-*@partner.example.net"]

users:
  - identity: sip:cleo@partner.example.net
    shares-with: [sip:chief@partner.example.net]

policy:
  - who: [sip:desk@partner.example.net, sip:chief@partner.example.net]
    may: [request, history, subscribe, configure]
    targets: ["sip:*@partner.example.net", "sip:*@mc.example.org"]

# The system of lms.yaml, and what it may do here.
partners:
  - domain: mc.example.org
    identity: sip:lms@mc.example.org
    address: [tcp://127.0.0.1:5060]
    may: [request, history, subscribe, configure]
    targets: ["sip:*@partner.example.net"]

temporary: {max-duration: 2h}

reporting:
  elements: [coordinates, velocity, cell]
  triggers:
    - {kind: log-on}
    - {kind: periodic, every: 30s}
    - {kind: distance, metres: 50}
