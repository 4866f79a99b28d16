package sip_test

import (
	"context"
	"fmt"
	"log"

	"github.com/mcxloc/mcxloc/sip"
)

// One endpoint sends another a MESSAGE, and then one that is refused.
func ExampleEndpoint_Send() {
	server := listen("sip:lms@mc.example.org", func(in *sip.Incoming) {
		if in.Body.MediaType() != "text/plain" {
			in.Refuse(sip.Refuse(sip.StatusUnsupportedMedia, "only text is taken"))
			return
		}
		fmt.Printf("%s says %s\n", in.Asserted()[0], in.Body.Data)
		in.Accept()
	})
	defer server.Close()
	client := listen("sip:ana@mc.example.org", func(in *sip.Incoming) { in.Accept() })
	defer client.Close()

	to := sip.Destination{Address: server.Addresses()[0]}
	for _, mediaType := range []string{"text/plain", "image/png"} {
		request := sip.Request{Method: sip.Message, URI: "sip:lms@mc.example.org", Body: sip.Body{Type: mediaType, Data: []byte("hello")}}
		if _, err := client.Send(context.Background(), to, request); err != nil {
			fmt.Println(err)
		}
	}
	// Output:
	// sip:ana@mc.example.org says hello
	// 415 Unsupported Media Type: only text is taken
}

// Two spellings of one identity compare equal.
func ExampleParseIdentity() {
	a, _ := sip.ParseIdentity("sip:%61na@MC.example.org;transport=tcp")
	b, _ := sip.ParseIdentity("sip:ana@mc.example.org")
	fmt.Println(a, a == b)
	// Output: sip:ana@mc.example.org true
}

func listen(identity sip.Identity, handler sip.Handler) *sip.Endpoint {
	endpoint, err := sip.Listen(sip.Config{Identity: identity, Listen: []sip.Address{{Transport: sip.UDP, Host: "127.0.0.1"}}})
	if err != nil {
		log.Fatal(err)
	}
	endpoint.Serve(handler)
	return endpoint
}
