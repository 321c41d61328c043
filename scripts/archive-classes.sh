#!/bin/sh
# Puts the classes that the hub's tests loaded into a class-data archive. The checkout's launcher
# gives it to every JVM, and a node then starts in little more than half the processor time, which
# adds up in the tests of whole processes. They also pass without it.
#
#   archive-classes.sh make JAVA
#   archive-classes.sh await        waits, for two minutes at most, while another process makes it
set -eu

target=$(dirname "$0")/../hub/release/target
[ -f "$target/classpath" ] || exit 0
target=$(CDPATH='' cd -- "$target" && pwd -P)
archive=$target/classes.jsa
list=$archive.txt

make_archive() {
  java=$1
  set -- "$target"/../../tests/target/loaded-classes-*.txt
  [ -f "$1" ] || return 0
  dumper=
  trap '[ -z "$dumper" ] || kill "$dumper" 2>/dev/null || true; rm -f "$archive.$$" "$list"' EXIT
  trap 'exit 130' INT
  trap 'exit 143' TERM

  # The JVM archives no class of a signed jar, and would only spend time on checking Bouncy Castle's.
  awk '!seen[$0]++ && !/org\/bouncycastle/' "$@" >"$list"
  # It warns of each class of the tests themselves, which are not on this class path.
  "$java" -Xshare:dump "-XX:SharedClassListFile=$list" "-XX:SharedArchiveFile=$archive.$$" \
    -cp "$target/sluice-hub.jar:$(cat "$target/classpath")" >"$archive.log" 2>&1 &
  dumper=$!
  wait "$dumper"
  dumper=
  mv -f "$archive.$$" "$archive"
}

await_archive() {
  seconds=0
  while [ -f "$list" ] && [ "$seconds" -lt 120 ]; do
    sleep 1
    seconds=$((seconds + 1))
  done
}

case ${1:-} in
  make) make_archive "$2" ;;
  await) await_archive ;;
  *) echo "usage: archive-classes.sh make JAVA | await" >&2 && exit 2 ;;
esac
