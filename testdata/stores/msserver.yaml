# The MC service server that makes and opens the stores in this folder. All names are made up.
identity: sip:mcs@mc.example.org
domain: mc.example.org
listen: [tcp://127.0.0.1:5070]
trusted: [127.0.0.1]
groups:
  - {id: sip:grp-all@mc.example.org, members: ["sip:*@mc.example.org"]}
aliases:
  - {id: sip:fa-driver12@mc.example.org, users: ["sip:*@mc.example.org"]}
