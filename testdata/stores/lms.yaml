# The LMS that makes and opens the stores in this folder. Nothing in them expires. All names are made up.
identity: sip:lms@mc.example.org
domain: mc.example.org
listen: [tcp://127.0.0.1:5060]
trusted: [127.0.0.1]
retention: 36500d
max-expires: 36500d
policy:
  - {who: [sip:desk@mc.example.org], may: [request, subscribe, configure, history], targets: ["sip:*@mc.example.org"]}
