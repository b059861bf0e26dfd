package httpapi

import (
	"crypto/sha256"
	"crypto/subtle"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"slices"
	"strings"
)

// hostsVariable lists more names for this machine, with commas between them.
const hostsVariable = "DSSIHOST_HTTP_HOSTS"

// guard keeps out the pages of other sites that run in the user's browser, and
// clients without the token.
type guard struct {
	names  []string // in lower case
	remote bool     // other machines can connect
	token  string
}

func newGuard(listenHost string, remote bool, token string) guard {
	names := []string{"localhost", listenHost}
	if machine, err := os.Hostname(); err == nil && remote {
		short, _, _ := strings.Cut(machine, ".")
		// Nobody can register a name under these suffixes.
		names = append(names, machine, short, short+".local", short+".lan", short+".home.arpa", short+".internal")
	}
	names = append(names, strings.Fields(strings.ReplaceAll(os.Getenv(hostsVariable), ",", " "))...)
	for i, name := range names {
		names[i] = strings.ToLower(name)
	}
	return guard{names: names, remote: remote, token: token}
}

// screen refuses foreign Host and Origin headers, whatever the path.
func (g guard) screen(next http.Handler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
		w.Header().Set("Cache-Control", "no-store")
		if !g.ownsHost(r.Host) {
			return refuse(http.StatusForbidden, "%q is not a name of this machine: use its address, or add the name to %s", r.Host, hostsVariable)
		}
		if origin := r.Header.Get("Origin"); origin != "" && !sameOrigin(origin, r.Host) {
			return refuse(http.StatusForbidden, "pages from %q may not use this daemon", origin)
		}
		next.ServeHTTP(w, r)
		return nil
	}
}

// ownsHost stops DNS rebinding, which needs a name. It ignores the port, which tunnels change.
func (g guard) ownsHost(hostPort string) bool {
	host := strings.ToLower(strings.TrimSuffix((&url.URL{Host: hostPort}).Hostname(), "."))
	if address, err := netip.ParseAddr(host); err == nil && (g.remote || address.IsLoopback()) {
		return true
	}
	return slices.Contains(g.names, host)
}

func sameOrigin(origin, host string) bool {
	return strings.EqualFold(origin, "http://"+host) || strings.EqualFold(origin, "https://"+host)
}

// admit guards all but the page, which holds nothing private and asks for the token.
func (g guard) admit(next handler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		// An <audio> or <img> element of another site sends no Origin.
		if site := r.Header.Get("Sec-Fetch-Site"); site == "cross-site" || site == "same-site" {
			return refuse(http.StatusForbidden, "pages from other sites may not use this daemon")
		}
		if g.token != "" && !g.hasToken(r) {
			w.Header().Set("WWW-Authenticate", `Bearer realm="dssihost"`)
			return refuse(http.StatusUnauthorized, "the token is missing or wrong: send the daemon's token as Authorization: Bearer TOKEN")
		}
		return next(w, r)
	}
}

func (g guard) hasToken(r *http.Request) bool {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	// Comparing digests hides the token's length too.
	given, wanted := sha256.Sum256([]byte(strings.TrimSpace(token))), sha256.Sum256([]byte(g.token))
	return strings.EqualFold(scheme, "Bearer") && subtle.ConstantTimeCompare(given[:], wanted[:]) == 1
}
