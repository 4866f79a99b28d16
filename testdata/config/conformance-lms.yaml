# What `mcxloc conformance` expects of an LMS. All its users are made up. docs/conformance.md explains it.
identity: sip:lms@mc.example.org
domain: mc.example.org
listen: [udp://127.0.0.1:5060, tcp://127.0.0.1:5060]
data: ./mcxloc-conformance-data

# SIPp plays every party, by P-Asserted-Identity.
trusted: [127.0.0.1]

# SIPp listens at these two addresses, with the transport of --target.
servers:
  - identity: sip:mcs@mc.example.org
    address: tcp://127.0.0.1:5070
    groups: ["sip:grp-*@mc.example.org"]
    aliases: ["sip:fa-*@mc.example.org"]
partners:
  - domain: partner.example.net
    identity: sip:lms@partner.example.net
    address: [tcp://127.0.0.1:5160]
    may: [request, history, subscribe, configure]
    targets: ["sip:*@mc.example.org"]

users:
  - identity: sip:cleo@mc.example.org
    shares-with: ["sip:chief-*@mc.example.org"]
  - identity: sip:erin@mc.example.org
    password: made-up-erin

# Each case has a desk and a chief of its own.
policy:
  - who: ["sip:desk-*@mc.example.org", "sip:chief-*@mc.example.org"]
    may: [request, history, subscribe, configure]
    targets: ["sip:*@mc.example.org", "sip:*@partner.example.net"]
  - who: ["sip:chief-*@mc.example.org"]
    may: [cancel-others, override]
    targets: ["sip:*@mc.example.org"]

reporting:
  elements: [coordinates, cell]
  triggers:
    - {kind: periodic, every: 30s}
