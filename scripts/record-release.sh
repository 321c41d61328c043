#!/bin/sh
# Records a release in it/src/test/releases, for the tests that guard it. See docs/internals/releases.md.
set -eu
[ $# -eq 1 ] || { echo "usage: $0 COMMIT" >&2 && exit 2; }
command -v pg_dump >/dev/null || { echo "pg_dump was not found: install PostgreSQL's client, 14 or later" >&2 && exit 1; }
cd "$(dirname "$0")/.."

release=$(scripts/build-release.sh "$1")
mvn -B -q -Dquick -DskipTests -pl it -am package dependency:build-classpath -Dmdep.outputFile=target/test-classpath
exec java "-Dsluice.checkout=$PWD" \
  -cp "it/target/test-classes:it/target/classes:$(cat it/target/test-classpath)" \
  io.sluice.it.release.RecordRelease "${release##*/}" "$release"
