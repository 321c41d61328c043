#!/bin/sh
# Builds an earlier commit under target/releases, unless it is there, and prints its directory.
set -eu
[ $# -eq 1 ] || { echo "usage: $0 COMMIT" >&2 && exit 2; }
cd "$(dirname "$0")/.."

commit=$(git rev-parse --verify --quiet "$1^{commit}") || {
  echo "This clone has no commit $1. If it is shallow, run: git fetch --unshallow" >&2
  exit 1
}
directory=$PWD/target/releases/$commit
if [ ! -f "$directory/built" ]; then
  rm -rf "$directory"
  mkdir -p "$directory"
  git archive "$commit" | tar -x -C "$directory"
  (cd "$directory" && mvn -B -q -Dquick -DskipTests -pl hub -am package) >&2
  touch "$directory/built"
fi
echo "$directory"
