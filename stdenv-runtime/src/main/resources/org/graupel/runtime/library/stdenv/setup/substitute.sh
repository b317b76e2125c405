# shellcheck shell=bash
# Replaces text in files. Patterns and replacements are plain text.

# _replace MODE OLD NEW: changes the caller's _text.
_replace() {
  if [[ -z $2 ]]; then
    _fail "substitute: the text to replace in '$_input' is empty"
  elif [[ $_text == *"$2"* ]]; then
    _text=${_text//"$2"/"$3"}
  elif [[ $1 == --replace-fail ]]; then
    _fail "substitute: pattern ${2@Q} doesn't match anything in file '$_input'"
  elif [[ $1 != --replace-quiet ]]; then
    echo "warning: substitute: pattern ${2@Q} doesn't match anything in file '$_input'" >&2
  fi
}

# substitute INPUT OUTPUT OPTION...
substitute() {
  local _input=$1 _output=$2 _text _count
  shift 2
  [[ -f $_input ]] || _fail "substitute: file '$_input' does not exist" || return
  if IFS='' read -r -d '' _text <"$_input"; then
    _fail "substitute: file '$_input' holds null bytes" || return
  fi
  while (($# > 0)); do
    _count=3
    [[ $1 != --subst-var ]] || _count=2
    (($# >= _count)) || _fail "substitute: '$1' is not an option with its arguments" || return
    case $1 in
      --replace | --replace-fail | --replace-warn | --replace-quiet) _replace "$1" "$2" "$3" ;;
      --subst-var-by) _replace --replace-quiet "@$2@" "$3" ;;
      --subst-var)
        [[ -v $2 ]] || _fail "substitute: variable '$2' is not set" || return
        _replace --replace-quiet "@$2@" "${!2}"
        ;;
      *) _fail "substitute: unknown option '$1'" ;;
    esac || return
    shift "$_count"
  done
  printf %s "$_text" >"$_output"
}

# substituteInPlace FILE... OPTION...
substituteInPlace() {
  local _file
  local -a _files=()
  while [[ $# -gt 0 && $1 != --* ]]; do
    _files+=("$1")
    shift
  done
  ((${#_files[@]} > 0)) || _fail "substituteInPlace: no file is named" || return
  for _file in "${_files[@]}"; do
    substitute "$_file" "$_file" "$@" || return
  done
}

# substituteAll INPUT OUTPUT: replaces @name@ for each exported variable that starts in lower case.
substituteAll() {
  local _exported
  local -a _options=()
  for _exported in $(compgen -e); do
    if [[ $_exported == [[:lower:]]* ]]; then
      _options+=(--subst-var "$_exported")
    fi
  done
  substitute "$1" "$2" "${_options[@]}" "${@:3}"
}

substituteAllInPlace() {
  substituteAll "$1" "$1" "${@:2}"
}
