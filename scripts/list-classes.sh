#!/bin/sh
# Writes classes.txt.gz again: the classes that commands and nodes load, for archive-classes.sh.
# Run it before a release. A stale list breaks nothing, and a class that it lacks only loads more slowly.
set -eu

scripts=$(CDPATH='' cd -- "$(dirname "$0")" && pwd -P)
sluice=$scripts/../sluice
work=$(mktemp -d)
paywall=
trap '[ -z "$paywall" ] || kill "$paywall"; "$sluice" devnet down --dir "$work/devnet"; wait; rm -rf "$work"' EXIT
trap 'exit 130' INT
trap 'exit 143' TERM
export SLUICE_JAVA_OPTS="-Xshare:off -XX:TieredStopAtLevel=1 -XX:DumpLoadedClassList=$work/%p.txt"

at() {
  home=$work/devnet/$1
  shift
  "$sluice" --home "$home" "$@"
}

"$sluice" devnet up --dir "$work/devnet"
at alice pay "$(at bob invoice 1 TST)"
for command in info channels payments events wallet peers settings earnings backup; do
  at hub "$command"
done
at alice withdraw 1 TST

# It sells the health page of Bob's own API.
upstream=$(node -p 'new URL(require(process.argv[1]).nodes.bob.rpcUrl).origin' "$work/devnet/devnet.json")
"$sluice" --home "$work/devnet/bob" paywall --listen 127.0.0.1:0 --upstream "$upstream" --price 1 TST \
  >"$work/paywall.log" 2>&1 &
paywall=$!
until url=$(grep -o 'connect to http://[0-9.:]*[0-9]' "$work/paywall.log"); do
  kill -0 "$paywall"
  sleep 1
done
at alice fetch "${url##* }/health" --max-price 2 TST
kill "$paywall"
paywall=
at alice close
"$sluice" devnet down --dir "$work/devnet"

# A cluster on PostgreSQL
"$sluice" bench failover --shrink 16 --warm-up 0 --seconds 1

# The JVM archives no class of a signed jar, as Bouncy Castle's are. A killed JVM leaves half a line.
for list in $(grep -l '^io/sluice/hub/cli/Main$' "$work"/*.txt); do
  sed '$d' "$list"
done | grep -v org/bouncycastle | LC_ALL=C sort -ru | gzip -9n >"$scripts/classes.txt.gz"
