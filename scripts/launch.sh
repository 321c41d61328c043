# shellcheck shell=sh
# Starts the JVM. The launchers of a checkout and of a release both read this file.

fail() {
  printf 'sluice: %s\n' "$1" >&2
  exit 1
}

need() {
  command -v "$1" >/dev/null 2>&1 || fail "$1 was not found: install $2"
}

# Prints the first argument that is no option.
find_command() {
  while [ $# -gt 0 ]; do
    case $1 in
      --home) [ $# -eq 1 ] || shift ;;
      -*) ;;
      *) printf '%s' "$1" && return ;;
    esac
    shift
  done
}

check_java() {
  java_version=$("$java" -version 2>&1 | sed -n 's/.* version "\([0-9]*\).*/\1/p')
  [ "${java_version:-0}" -ge 17 ] || fail "$java is too old: install Java 17"
}

# An archive fits one JVM and one set of jars, so its name is a checksum of those. A JVM also checks
# that by itself, and starts without an archive that does not fit.
name_archive() (
  IFS=:
  sum=$(
    {
      cat "$(command -v "$java")"
      # The width of the columns depends on the other files that a wildcard finds, the archive among them.
      # shellcheck disable=SC2086 # The class path is meant to split, and its wildcards to expand.
      LC_ALL=C TZ=UTC ls -dlLn $classpath | grep '\.jar$' | tr -s ' '
    } 2>/dev/null | cksum
  )
  printf '%s' "$archives/classes-${sum%% *}.jsa"
)

archive_classes() {
  [ $# -eq 1 ] || { echo "Usage: sluice archive-classes" >&2 && exit 2; }
  check_java
  [ -s "$archive" ] || [ -w "$archives" ] || fail "cannot write to $archives"
  [ -s "$archive" ] || sh "$scripts/archive-classes.sh" "$java" "$classpath" "$archive" --wait ||
    fail "the classes were not archived; $archives/classes.log says why"
}

# At the lowest priority, and as no child of the JVM that this shell becomes.
archive_classes_in_background() {
  case "${SLUICE_JAVA_OPTS:-} ${JDK_JAVA_OPTIONS:-} ${JAVA_TOOL_OPTIONS:-}" in *-Xshare:off*) return 0 ;; esac
  [ -w "$archives" ] || return 0
  (nice -n 19 sh "$scripts/archive-classes.sh" "$java" "$classpath" "$archive" </dev/null >/dev/null 2>&1 &)
}

# Takes the JVM's options as one word, then its arguments.
become_java() {
  flags=$1
  shift
  # In the C locale, Java 17 turns every non-ASCII character of a path or a memo into garbage.
  case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in C | POSIX) export LC_ALL=C.UTF-8 ;; esac
  set -f
  # shellcheck disable=SC2086 # The two lists of options are meant to split into words.
  exec "$java" $flags ${SLUICE_JAVA_OPTS:-} ${checkout:+"-Dsluice.checkout=$checkout"} -cp "$classpath" "$@"
}

# Needs $classpath, the directory of these $scripts, and one for the class-data $archives.
become_cli() {
  archive=$(name_archive)
  case $(find_command "$@") in
    archive-classes) archive_classes "$@" && exit ;;
    run | watchtower | paywall) flags="$node_flags -XX:+ExitOnOutOfMemoryError" ;;
    *) flags=$short_flags ;;
  esac
  if [ -s "$archive" ]; then
    become_java "$flags" '-Xlog:cds*=off' "-XX:SharedArchiveFile=$archive" io.sluice.hub.cli.Main "$@"
  fi
  check_java
  [ -e "$archive" ] || archive_classes_in_background
  become_java "$flags" io.sluice.hub.cli.Main "$@"
}

java=${JAVA_HOME:+$JAVA_HOME/bin/}java
need "$java" "Java 17"

short_flags='-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData'
# Less inlining cuts the compiler's work, which a node on few cores pays for in its first minutes.
node_flags='-XX:MaxInlineLevel=9 -XX:InlineSmallCode=1000 -XX:FreqInlineSize=150 -XX:MetaspaceSize=128m'
case "${SLUICE_JAVA_OPTS:-} ${JDK_JAVA_OPTIONS:-} ${JAVA_TOOL_OPTIONS:-}" in
  *-XX:+Use*GC*) short_flags=${short_flags%% *} ;;
  *) node_flags="$node_flags -XX:+UseParallelGC -XX:NewRatio=1" ;;
esac
