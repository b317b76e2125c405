# shellcheck shell=bash disable=SC2016
# Writes scripts that run a program in a changed environment.

# _listEdit prefix|suffix VARIABLE SEPARATOR VALUE: prints code that adds to a list without repeating an entry.
_listEdit() {
  local _separator=${3@Q} _value=${4@Q}
  [[ -n $4 ]] || return 0
  if [[ $1 == prefix ]]; then
    printf '_rest=%s${%s-}%s\n' "$_separator" "$2" "$_separator"
    printf '_rest=${_rest//%s/%s}; _rest=${_rest#%s}; _rest=${_rest%%%s}\n' \
      "$_separator$_value$_separator" "$_separator" "$_separator" "$_separator"
    printf 'export %s=%s${_rest:+%s$_rest}\n' "$2" "$_value" "$_separator"
  else
    printf '[[ %s${%s-}%s == *%s* ]] || %s=${%s:+$%s%s}%s\nexport %s\n' "$_separator" "$2" "$_separator" \
      "$_separator$_value$_separator" "$2" "$2" "$2" "$_separator" "$_value" "$2"
  fi
}

# makeWrapper PROGRAM WRAPPER OPTION...
makeWrapper() {
  local _program=$1 _wrapper=$2 _code='' _argv0='' _before='' _after='' _count _item
  shift 2
  [[ -f $_program && -x $_program ]] || _fail "makeWrapper: '$_program' is not an executable file" || return
  while (($# > 0)); do
    case $1 in
      --inherit-argv0 | --resolve-argv0) _count=1 ;;
      --argv0 | --unset | --chdir | --run | --add-flag | --add-flags | --append-flag | --append-flags) _count=2 ;;
      --set | --set-default) _count=3 ;;
      --prefix | --suffix | --prefix-each | --suffix-each | --prefix-contents | --suffix-contents) _count=4 ;;
      *) _fail "makeWrapper: unknown option '$1'" || return ;;
    esac
    (($# >= _count)) || _fail "makeWrapper: '$1' takes $((_count - 1)) arguments" || return
    if [[ ($_count -gt 2 || $1 == --unset) && ! $2 =~ ^[[:alpha:]_][[:alnum:]_]*$ ]]; then
      _fail "makeWrapper: '$2' is not the name of a variable" || return
    fi
    case $1 in
      --argv0) _argv0=${2:+${2@Q}} ;;
      --inherit-argv0) _argv0='"$0"' ;;
      --set) _code+="export $2=${3@Q}"$'\n' ;;
      --set-default) _code+="[[ -v $2 ]] || export $2=${3@Q}"$'\n' ;;
      --unset) _code+="unset $2"$'\n' ;;
      --chdir) _code+="cd ${2@Q}"$'\n' ;;
      --run) _code+=$2$'\n' ;;
      --add-flag) _before+=" ${2@Q}" ;;
      --append-flag) _after+=" ${2@Q}" ;;
      # These two take Bash, which the wrapper splits and expands.
      --add-flags) _before+=" $2" ;;
      --append-flags) _after+=" $2" ;;
      --prefix | --suffix) _code+=$(_listEdit "${1:2}" "$2" "$3" "$4")$'\n' ;;
      *-each | *-contents)
        for _item in $4; do
          [[ $1 == *-each ]] || _item=$(<"$_item")
          _code+=$(_listEdit "${1:2:6}" "$2" "$3" "$_item")$'\n'
        done
        ;;
    esac
    shift "$_count"
  done
  mkdir -p "$(dirname "$_wrapper")" &&
    rm -f "$_wrapper" &&
    printf '#!%s -e\n%sexec %s%s%s "$@"%s\n' \
      "$SHELL" "$_code" "${_argv0:+-a $_argv0 }" "${_program@Q}" "$_before" "$_after" >"$_wrapper" &&
    chmod +x "$_wrapper"
}

# wrapProgram PROGRAM OPTION...: hides the program, and puts a wrapper in its place.
wrapProgram() {
  local _hidden
  [[ -f $1 && -x $1 ]] || _fail "wrapProgram: '$1' is not an executable file" || return
  _hidden=$(realpath -s "$(dirname "$1")")/.${1##*/}-wrapped
  while [[ -e $_hidden ]]; do
    _hidden+=_
  done
  mv "$1" "$_hidden" && makeWrapper "$_hidden" "$1" --inherit-argv0 "${@:2}"
}

makeShellWrapper() { makeWrapper "$@"; }
makeBinaryWrapper() { makeWrapper "$@"; }
wrapProgramShell() { wrapProgram "$@"; }
wrapProgramBinary() { wrapProgram "$@"; }
