# shellcheck shell=bash
# Reads and changes attributes, which are strings, or arrays under __structuredAttrs.

set -e -o pipefail
shopt -s inherit_errexit

# It returns rather than exits, so that a phase run by hand leaves the shell alive.
_fail() {
  echo "error: $*" >&2
  return 1
}

_isArray() {
  local -n _variable=$1
  [[ ${_variable[*]@a} == a* ]]
}

# concatTo ARRAY NAME[=DEFAULT]...: appends the elements of each array, or the words of each string.
concatTo() {
  local -n _into=$1
  local _entry _name
  local -a _words
  for _entry in "${@:2}"; do
    _name=${_entry%%=*}
    if _isArray "$_name"; then
      _name+="[@]"
      _words=("${!_name}")
    else
      IFS=$' \t\n' read -r -d '' -a _words <<<"${!_name-}" || true
    fi
    if [[ ${#_words[@]} == 0 && $_entry == *=* ]]; then
      _words=("${_entry#*=}")
    fi
    _into+=("${_words[@]}")
  done
}

_takesElements() {
  _isArray "$1" || [[ -n ${NIX_ATTRS_SH_FILE-} && -z ${!1-} ]]
}

# appendToVar NAME WORD...
appendToVar() {
  local -n _list=$1
  if _takesElements "$1"; then
    _list+=("${@:2}")
  else
    printf -v "$1" %s "${!1:+${!1} }${*:2}"
  fi
}

# prependToVar NAME WORD...
prependToVar() {
  # shellcheck disable=SC2178 # It is a reference.
  local -n _list=$1
  if _takesElements "$1"; then
    _list=("${@:2}" "${_list[@]}")
  else
    printf -v "$1" %s "${*:2}${!1:+ ${!1}}"
  fi
}

# concatStringsSep SEPARATOR NAME: prints the elements of an attribute.
concatStringsSep() {
  local _joined
  local -a _elements=()
  concatTo _elements "$2"
  printf -v _joined %s "${_elements[@]/#/"$1"}"
  printf %s "${_joined#"$1"}"
}

# addToSearchPathWithCustomDelimiter DELIMITER VARIABLE FOLDER: appends the folder if it exists.
addToSearchPathWithCustomDelimiter() {
  if [[ -d $3 && $1${!2-}$1 != *"$1$3$1"* ]]; then
    export "$2=${!2:+${!2}$1}$3"
  fi
}

addToSearchPath() {
  addToSearchPathWithCustomDelimiter : "$@"
}

# stripHash PATH: prints the last part of a path without its store hash.
stripHash() {
  local _base=${1%/}
  _base=${_base##*/}
  if [[ $_base =~ ^[a-z0-9]{32}- ]]; then
    _base=${_base:33}
  fi
  printf '%s\n' "$_base"
}

printWords() { (($# == 0)) || printf '%s ' "$@"; }
printLines() { (($# == 0)) || printf '%s\n' "$@"; }

_startsWith() {
  local _start
  LC_ALL=C IFS='' read -r -d '' -n "${#2}" _start <"$1" || true
  [[ $_start == "$2" ]]
}
isELF() { _startsWith "$1" $'\177ELF'; }
isScript() { _startsWith "$1" '#!'; }

nixLog() { echo "${FUNCNAME[1]:-stdenv}: $*" >&2; }
nixErrorLog() { echo "error: $*" >&2; }
nixWarnLog() { ((${NIX_DEBUG:-0} < 1)) || echo "$*" >&2; }
nixInfoLog() { ((${NIX_DEBUG:-0} < 3)) || echo "$*" >&2; }
nixDebugLog() { ((${NIX_DEBUG:-0} < 6)) || echo "$*" >&2; }

# echoCmd TITLE WORD...
echoCmd() {
  printf '%s:' "$1"
  (($# == 1)) || printf ' %q' "${@:2}"
  echo
}
