#!/bin/sh
# Makes the class-data archive, from which a JVM maps classes that it would otherwise parse and verify.
# launch.sh runs it. Of several at once, one does the work and the others leave, or with --wait wait for it.
#
#   archive-classes.sh JAVA CLASSPATH ARCHIVE [--wait]
set -eu

java=$1 classpath=$2 archive=$3 wait=${4:-}
directory=${archive%/*}
lock=$directory/classes.lock
work=$directory/classes.$$.tmp

# The lock is a link to its holder's process id. Ids are used again, so an old lock is left over too.
# It only saves work: each process writes its own file, and a rename publishes that whole.
take_lock() {
  until ln -s "$$" "$lock" 2>/dev/null; do
    if ! holder=$(readlink "$lock"); then
      # Its holder has just ended, or the directory takes no link, and then this fails too.
      ln -s "$$" "$lock"
      return
    elif ! kill -0 "$holder" 2>/dev/null || [ -n "$(find "$lock" -mmin +15)" ]; then
      rm -f "$lock"
    elif [ -n "$wait" ]; then
      sleep 1
    else
      exit 0
    fi
  done
}

dump() {
  # Short of memory, Linux then ends this work and not the node.
  { echo 1000 >/proc/self/oom_score_adj; } 2>/dev/null || true
  gzip -dc "$(dirname "$0")/classes.txt.gz" >"$work/list"
  # It skips, with a warning, each listed class that this build or this JVM does not have.
  "$java" -Xshare:dump -XX:+UseSerialGC -Xmx256m -XX:-UsePerfData "-XX:SharedClassListFile=$work/list" \
    "-XX:SharedArchiveFile=$work/archive" -cp "$classpath" >"$directory/classes.log" 2>&1 &
  dumper=$!
  wait "$dumper"
}

take_lock
dumper=
trap '[ -z "$dumper" ] || kill "$dumper" 2>/dev/null || true; wait; rm -rf "$work" "$lock"' EXIT
trap 'exit 129' HUP
trap 'exit 130' INT
trap 'exit 143' TERM
[ ! -s "$archive" ] || exit 0

# Unlinked, an older archive stays whole for the nodes that are running from it.
rm -rf "$directory"/classes-*.jsa "$directory"/classes.*.tmp
mkdir "$work"
status=0
# A JVM would crash on an archive that a power cut has left incomplete.
dump && sync "$work/archive" || status=$?
dumper=
if [ "$status" -eq 0 ]; then
  mv -f "$work/archive" "$archive"
else
  # An empty archive keeps every later command from trying again.
  [ -e "$archive" ] || touch "$archive"
fi
exit "$status"
