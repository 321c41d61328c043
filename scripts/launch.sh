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

is_fresh() {
  [ -n "$(find "$1" -newer "$built" 2>/dev/null)" ]
}

# A command starts much sooner from this archive, and works without it.
archive_classes_if_stale() {
  ! is_fresh "$archive" || return 0
  check_java
  [ -w "${archive%/*}" ] || return 0
  # shellcheck disable=SC2086
  "$java" $short_flags "-XX:ArchiveClassesAtExit=$archive.$$" -cp "$classpath" io.sluice.hub.cli.ClassPreloader \
    </dev/null >/dev/null 2>&1 || : >"$archive.$$"
  mv -f "$archive.$$" "$archive" 2>/dev/null || true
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

# Needs $classpath, the path of a class $archive, and a file as new as the jars are $built.
# A $full_archive, which has a node's classes too, takes the other's place while it is fresh.
become_cli() {
  case $(find_command "$@") in
    run | watchtower | paywall) flags="$node_flags -XX:+ExitOnOutOfMemoryError" is_node=true ;;
    *) flags=$short_flags is_node=false ;;
  esac
  if [ -n "$full_archive" ] && is_fresh "$full_archive"; then
    archive=$full_archive
  elif $is_node; then
    become_java "$flags" io.sluice.hub.cli.Main "$@"
  else
    archive_classes_if_stale
  fi
  become_java "$flags" '-Xlog:cds*=off' "-XX:SharedArchiveFile=$archive" io.sluice.hub.cli.Main "$@"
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
