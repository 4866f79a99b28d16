# An MC service server for one made-up MC system. docs/msserver.md describes every key.
identity: sip:mcs@mc.example.org
domain: mc.example.org
listen: [udp://127.0.0.1:5070, tcp://127.0.0.1:5070]
data: ./mcxloc-msserver-data

# Whoever sends from here is believed, also as the operator, so in a real network this is the proxy alone.
trusted: [127.0.0.1]

lms:
  identity: sip:lms@mc.example.org
  address: tcp://127.0.0.1:5060
servers: [sip:gms@mc.example.org]

# baresip, JsSIP, SIP.js and sofia-sip cannot answer an MD5 and a SHA-256 challenge that come together.
digest: [md5]

users:
  - identity: sip:cleo@mc.example.org
    password: change-me

groups:
  - id: sip:grp-all@mc.example.org
  - id: sip:grp-fire@mc.example.org
    members: [sip:ana@mc.example.org, sip:ben@mc.example.org, "sip:engine-*@mc.example.org"]
    implicit: [sip:chief@mc.example.org]
  - id: sip:grp-aid@mc.example.org
    members: ["sip:*@mc.example.org", "sip:*@partner.example.net"]

aliases:
  - id: sip:fa-driver12@mc.example.org
    max-holders: 1
    take-over: true
  - id: sip:fa-medic@mc.example.org
    users: [sip:ana@mc.example.org, sip:cleo@mc.example.org]
