package lms

import (
	"fmt"
	"regexp"
	"testing"
)

func TestDigestKeySetsTheChallengesInOrder(t *testing.T) {
	t.Parallel()
	const users = "users: [{identity: sip:erin@mc.example.org, password: made-up}]\n"
	r := serve(t, users)
	offered := func() (algorithms []string) {
		for _, challenge := range r.agent("erin").askToRegister(401, "P-Asserted-Identity").Headers("WWW-Authenticate") {
			algorithms = append(algorithms, regexp.MustCompile(`algorithm=([\w-]+)`).FindStringSubmatch(challenge)[1])
		}
		return algorithms
	}
	same(t, offered(), "MD5", "SHA-256")
	r.reload(users + "digest: [md5]\n")
	same(t, offered(), "MD5")
	r.restart(users + "digest: [SHA-256, md5]\n")
	same(t, offered(), "SHA-256", "MD5")
}

func TestDigestKeyIsChecked(t *testing.T) {
	t.Parallel()
	for list, cause := range map[string]string{"[sha1]": "write md5 or sha-256", "[]": "is empty", "[md5, MD5]": "listed twice"} {
		_, _, err := LoadConfig(writeFile(t, baseFile+"digest: "+list+"\n"))
		has(t, fmt.Sprint(err), cause)
	}
}
