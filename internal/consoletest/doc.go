// Package consoletest tests the LMS's console in headless Chromium, against a real server that is fed literal SIP.
package consoletest
