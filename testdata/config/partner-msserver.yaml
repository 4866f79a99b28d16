# The MC service server of the made-up system in partner-lms.yaml. docs/msserver.md describes every key.
identity: sip:mcs@partner.example.net
domain: partner.example.net
listen: [udp://127.0.0.1:5170, tcp://127.0.0.1:5170]
data: ./mcxloc-partner-msserver-data

# Whoever sends from here is believed, also as the operator, so in a real network this is the proxy alone.
trusted: [127.0.0.1]

lms:
  identity: sip:lms@partner.example.net
  address: tcp://127.0.0.1:5160

groups:
  - id: sip:grp-all@partner.example.net
  - id: sip:grp-aid@partner.example.net
    members: ["sip:*@partner.example.net", "sip:*@mc.example.org"]

aliases:
  - id: sip:fa-driver12@partner.example.net
    max-holders: 1
