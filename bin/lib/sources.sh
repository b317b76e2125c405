# shellcheck shell=bash
# What the distribution is made from. Source this file.

# _graupel_find_sources ROOT TEST...: runs find on the sources of the commands.
_graupel_find_sources() {
  local module sources=("$1/pom.xml" "$1/.mvn" "$1/bin/lib" "$1/bin/compat" "$1/cli/src/dist")
  for module in "$1"/*/src/main; do
    case ${module#"$1"/} in
      benchmarks/* | examples/* | junit/* | maven-plugin/* | store-testkit/*) ;;
      *) sources+=("$module" "${module%/src/main}/pom.xml") ;;
    esac
  done
  shift
  find "${sources[@]}" "$@"
}

# _graupel_wants_training DISTRIBUTION: whether its AOT cache was skipped, or made in another place.
_graupel_wants_training() {
  local place=$1
  [[ ! -e $1/lib/trained-in ]] || IFS= read -r place <"$1/lib/trained-in"
  [[ -z ${GRAUPEL_SKIP_AOT:-} && (-e $1/untrained || ! $place -ef $1) ]]
}

# _graupel_is_fresh ROOT DISTRIBUTION: whether it is whole, and no source has been touched since.
_graupel_is_fresh() {
  [[ -x $2/runtime/bin/java && -e $2/sources.sum ]] &&
    ! _graupel_wants_training "$2" &&
    [[ -z $(_graupel_find_sources "$1" -newer "$2/sources.sum" -print -quit) ]]
}
