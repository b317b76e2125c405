# shellcheck shell=bash
# Reads attributes, which are strings, or arrays under __structuredAttrs.

set -e -o pipefail

_fail() {
  echo "error: $*" >&2
  exit 1
}

# _collect ARRAY NAME...: appends the elements of each array, or the words of each string.
_collect() {
  local -n _into=$1
  local _name
  local -a _words
  for _name in "${@:2}"; do
    if [[ $(declare -p "$_name" 2>/dev/null) == "declare -a"* ]]; then
      _name+="[@]"
      _into+=("${!_name}")
    else
      read -r -d '' -a _words <<<"${!_name-}" || true
      _into+=("${_words[@]}")
    fi
  done
}

# runHook NAME: runs the function or else the attribute NAME, and then each of NAMEHooks.
runHook() {
  local _hook
  local -a _hooks=()
  if declare -F "$1" >/dev/null; then
    "$@"
  else
    eval "${!1-}"
  fi
  _collect _hooks "${1%Hook}Hooks"
  for _hook in "${_hooks[@]}"; do
    eval "$_hook"
  done
}
