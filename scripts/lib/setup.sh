# shellcheck shell=sh
# Shared by the scripts, which source it from the project's folder.

. scripts/lib/packages.sh

export CGO_ENABLED=0
# Tools that Debian lacks go here, and nowhere else on the machine.
tools=${XDG_CACHE_HOME:-$HOME/.cache}/dssihost/tools
# Fetched when the machine's Go is older than go.mod asks.
go_release=1.26.8

say() { echo "${0##*/}: $*" >&2; }

# Steps are timed from the start of the outermost script.
export DSSIHOST_STARTED="${DSSIHOST_STARTED:-$(date +%s)}"
step() { echo "== $* (at $(($(date +%s) - DSSIHOST_STARTED)) s)"; }

fail() {
	say "$@"
	exit 1
}

as_root() {
	if [ "$(id -u)" = 0 ]; then
		"$@"
	elif command -v sudo >/dev/null; then
		sudo "$@"
	else
		fail "sudo is not installed; run this as root, then try again: $*"
	fi
}

# install_packages LIST...: installs those that are missing, and says which.
install_packages() {
	# shellcheck disable=SC2048,SC2086 # the lists are split into names
	set -- $*
	if ! command -v apt-get >/dev/null; then
		say "this is not Debian, so nothing is installed; going on as if it had the like of: $*"
		return
	fi
	# A package may be there under a newer name that provides the old one.
	installed=" $(dpkg-query -W -f '${db:Status-Status} ${Package} ${Provides}\n' | sed -n 's/^installed //p' | tr ',\n' '  ')"
	missing=
	for package; do
		case "$installed$missing " in
		*" $package "*) ;;
		*) missing="$missing $package" ;;
		esac
	done
	[ -n "$missing" ] || return 0
	say "installing with apt-get:$missing"
	as_root apt-get -qq update || say "apt-get update failed; trying the package lists that are here"
	# shellcheck disable=SC2086
	as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -y -o Dpkg::Use-Pty=0 \
		install --no-install-recommends --no-remove $missing >/dev/null ||
		fail "apt-get could not install:$missing"
}

# go_suffices GO: whether that go command is as new as go.mod asks.
go_suffices() {
	have=$(cd / && GOTOOLCHAIN=local "$1" env GOVERSION 2>/dev/null) || return 1
	printf 'go%s\n%s\n' "$(sed -n 's/^go //p' go.mod)" "$have" | sort -C -V
}

# need_go: puts a go command that can build the project first on PATH.
need_go() {
	if go_suffices go; then return; fi
	for folder in /usr/local/go "$tools/go$go_release"; do
		if go_suffices "$folder/bin/go"; then
			PATH=$folder/bin:$PATH
			return
		fi
	done
	fetch_go
	PATH=$tools/go$go_release/bin:$PATH
}

# Go publishes each release as a module. Any older go command can download that,
# and checks it against the public checksum database as it does every module.
fetch_go() {
	command -v go >/dev/null || install_packages golang-go ca-certificates
	say "this machine's Go is too old; fetching Go $go_release (about 70 MB) into $tools"
	release=golang.org/toolchain@v0.0.1-go$go_release.$(cd / && go env GOHOSTOS)-$(cd / && go env GOHOSTARCH)
	rm -rf "$tools/download" "$tools/go$go_release"
	mkdir -p "$tools/download"
	(cd / && GOMODCACHE=$tools/download GOFLAGS=-modcacherw GOTOOLCHAIN=local go mod download "$release") ||
		fail "could not fetch Go $go_release; install it from https://go.dev/dl/ and try again"
	# A module can hold neither file modes nor inner go.mod files.
	chmod -R +x "$tools/download/$release/bin" "$tools/download/$release/pkg/tool"
	find "$tools/download/$release" -name _go.mod | while read -r file; do
		cp -f "$file" "${file%_go.mod}go.mod"
	done
	mv "$tools/download/$release" "$tools/go$go_release"
	rm -rf "$tools/download"
}
