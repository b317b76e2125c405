#!/usr/bin/env bash
# The launcher of a distribution, which holds it as bin/graupel. It may be called by a link under
# one of Nix's names. A checkout's bin/graupel sets _graupel_home and sources it.

if [[ -z ${_graupel_home:-} ]]; then
  _graupel_home=$(readlink -f "${BASH_SOURCE[0]}")
  _graupel_home=${_graupel_home%/bin/*}
elif [[ -L $_graupel_home ]]; then
  # A rebuild moves the link, and a running command must keep the files that it started with.
  _graupel_home=${_graupel_home%/*}/$(<"$_graupel_home/generation")
fi

case ${0##*/} in
  nix-*) set -- "${0##*/}" "$@" ;;
esac

# These variables would steer the JVM or make it talk. The commands restore them for Nix code and
# for the programs that they run.
for _graupel_name in LC_ALL JAVA_TOOL_OPTIONS JDK_JAVA_OPTIONS _JAVA_OPTIONS; do
  export "GRAUPEL_SAVED_$_graupel_name=${!_graupel_name+=}${!_graupel_name:-}"
  unset "$_graupel_name"
done
# Bash removes this one, in which a calling shell names the program.
export "GRAUPEL_SAVED__==$0"
# The JVM takes the encoding of file names from the locale.
export LC_ALL=C.UTF-8 2>/dev/null

_graupel_options=()
# The cache names the jars by their paths. Given one that it must refuse, the JVM would not even use
# the runtime's shared classes.
if IFS= read -r _graupel_name 2>/dev/null <"$_graupel_home/lib/trained-in" &&
  [[ $_graupel_name -ef $_graupel_home ]]; then
  _graupel_options+=("-XX:AOTCache=$_graupel_home/lib/graupel.aot")
fi
if [[ -d $_graupel_home/lib/upgrade ]]; then
  _graupel_options+=("--upgrade-module-path=$_graupel_home/lib/upgrade")
fi
for _graupel_name in "$_graupel_home"/lib/native/*; do
  case ${_graupel_name##*/} in
    *truffleattach*) _graupel_options+=("-Dtruffle.attach.library=$_graupel_name") ;;
    *zstd-jni*) _graupel_options+=("-DZstdNativePath=$_graupel_name") ;;
    *brotli*) _graupel_options+=("-Dbrotli4j.library.path=$_graupel_name") ;;
    *sqlitejdbc*) _graupel_options+=("-Dorg.sqlite.lib.path=${_graupel_name%/*}") ;;
  esac
done
# Fresh memory is slow to touch, so a small young generation that is used again and again beats a
# large one. It would leave too little of a small heap.
[[ ${GRAUPEL_JAVA_OPTIONS:-} =~ -Xm[sx][0-9]{1,3}[mM]|-Xmn|NewSize|NewRatio|MaxRAM|HeapSize ]] ||
  _graupel_options+=(-Xmn96m)
# Other systems' JVMs refuse this flag.
[[ $OSTYPE != linux* ]] || _graupel_options+=(-XX:+UseTransparentHugePages)
# The JVM refuses to start with two collectors.
[[ ! ${GRAUPEL_JAVA_OPTIONS:-} =~ \+Use[A-Za-z0-9]+GC ]] || _graupel_options+=(-XX:-UseParallelGC)
# On two cores the JVM's two compilers would take a third of the evaluator's time, so they yield to
# it. This policy sets every thread's niceness, so it is left out under 'nice'.
if read -ra _graupel_status 2>/dev/null </proc/self/stat && [[ ${_graupel_status[18]:-} == 0 ]]; then
  _graupel_options+=(-XX:ThreadPriorityPolicy=1 -XX:CompilerThreadPriority=4 -XX:JavaPriority{8,9,10}_To_OSPriority=0)
fi
set -f
# shellcheck disable=SC2206 # The variable holds words.
_graupel_options+=(${GRAUPEL_JAVA_OPTIONS:-})

exec "$_graupel_home/runtime/bin/java" "@$_graupel_home/lib/jvm.options" "${_graupel_options[@]}" \
  --module-path "$_graupel_home/lib/modules" --module org.graupel.cli/org.graupel.cli.Main "$@"
