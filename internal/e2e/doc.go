// Package e2e tests the installed binary as processes: by itself, against SIPp, and behind Kamailio.
package e2e
